// The HTTP requests that one envelope takes: the first, its retries and its redirects.

import type { Options } from "../../kernel/options.js";
import type { Ingest } from "../../kernel/transport/ingest.js";
import { type IngestRequest, requestOnce } from "../../kernel/transport/post.js";
import type { Outcome } from "../../kernel/transport/types.js";
import { random } from "../../support/clock.js";
import { within } from "../../support/within.js";
import { limitedForMs } from "./categories.js";

declare module "../../kernel/transport/ingest.js" {
  /** @internal */
  interface Ingest {
    /** Each delivery earns one back. */
    retriesSpent?: number;
  }
}

/**
 * What all the requests for one envelope have in common.
 * @internal
 */
export interface Exchange {
  ingest: Ingest;
  options: Options;
  type: string;
  /** Asked before each request after the first, since each is one more subrequest. */
  mayRepeat(): boolean;
}

/** How many retries an isolate may spend in an outage. */
const MAX_RETRIES_IN_OUTAGE = 10;
const MAX_RETRIES = 2;
const RETRY_STEP_MS = 50;
const MAX_REDIRECTS = 3;

/** Never rejects. */
export function requestWithRetries(
  exchange: Exchange,
  request: IngestRequest,
  attempt = 1,
): Promise<Outcome> {
  const { ingest } = exchange;
  return requestWithRedirects(exchange, request).then((outcome) => {
    if (outcome.status !== "sent") return retry(exchange, request, outcome, attempt);
    if (ingest.retriesSpent) ingest.retriesSpent--;
    return outcome;
  });
}

async function retry(
  exchange: Exchange,
  request: IngestRequest,
  outcome: Outcome,
  attempt: number,
): Promise<Outcome> {
  const { ingest, options, type } = exchange;
  const { retriesSpent = 0 } = ingest;
  const isWorthRetrying =
    (!outcome.statusCode || options.retryStatuses?.includes(outcome.statusCode)) &&
    !request.signal.aborted &&
    attempt <= MAX_RETRIES &&
    retriesSpent < MAX_RETRIES_IN_OUTAGE &&
    limitedForMs(ingest, type) <= 0;
  if (!isWorthRetrying || !exchange.mayRepeat()) return outcome;
  ingest.retriesSpent = retriesSpent + 1;
  await within(RETRY_STEP_MS * attempt * (1 + random()));
  return request.signal.aborted ? outcome : requestWithRetries(exchange, request, attempt + 1);
}

function requestWithRedirects(
  exchange: Exchange,
  request: IngestRequest,
  redirects = 0,
): Promise<Outcome> {
  const { ingest, options, type } = exchange;
  return requestOnce(ingest, request, options, ({ status, headers }, refused) => {
    if (status === 429) {
      // Relay keeps what is not limited, and still answers 429.
      const isKept = limitedForMs(ingest, "attachment") > 0 && limitedForMs(ingest, type) <= 0;
      return isKept ? { status: "sent" } : refused;
    }
    const location = headers.get("location");
    if (!location) return refused;
    const target = new URL(location, request.url);
    const keepsBody = status === 307 || status === 308;
    if (!keepsBody || redirects >= MAX_REDIRECTS)
      return { ...refused, error: new Error(`Redirected to ${target.origin}${target.pathname}`) };
    // Following is no choice, so it is only counted.
    exchange.mayRepeat();
    return requestWithRedirects(exchange, redirected(request, target), redirects + 1);
  });
}

/** As with `fetch`, credentials do not go on to another origin. */
function redirected(request: IngestRequest, target: URL): IngestRequest {
  const isSameOrigin = target.origin === new URL(request.url).origin;
  const headers = Object.entries(request.headers).filter(
    ([name]) => isSameOrigin || !/authorization|cookie/i.test(name),
  );
  return { ...request, url: target.href, headers: Object.fromEntries(headers) };
}
