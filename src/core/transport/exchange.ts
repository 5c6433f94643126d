// The HTTP requests that one envelope takes: the first, its retries and its redirects.

import { random } from "../support/clock.js";
import { within } from "../support/within.js";
import { type Ingest, RETRY_ALLOWANCE } from "./ingest.js";
import { LIMITS_HEADER, limitedForMs, recordRateLimits } from "./rate-limits.js";
import type { Outcome, TransportOptions } from "./types.js";

/** @internal */
export interface Sending {
  controller?: AbortController;
  /** Asked before each request after the first, since each is one more subrequest. */
  mayRepeat?(): boolean;
}

/** @internal */
interface IngestRequest extends Pick<Sending, "mayRepeat"> {
  url: string;
  headers: Record<string, string>;
  body: string | Blob;
  type: string;
  signal: AbortSignal;
}

const MAX_RETRIES = 2;
const RETRY_STEP_MS = 50;
const MAX_REDIRECTS = 3;

/** Never rejects. */
export function exchange(
  ingest: Ingest,
  request: IngestRequest,
  options: TransportOptions,
  attempt = 1,
): Promise<Outcome> {
  return ask(ingest, request, options).then((outcome) => {
    if (outcome.status !== "sent") return retry(ingest, request, options, outcome, attempt);
    if (ingest.retriesLeft < RETRY_ALLOWANCE) ingest.retriesLeft++;
    return outcome;
  });
}

async function retry(
  ingest: Ingest,
  request: IngestRequest,
  options: TransportOptions,
  outcome: Outcome,
  attempt: number,
): Promise<Outcome> {
  const isWorthRetrying =
    (!outcome.statusCode || options.retryStatuses?.includes(outcome.statusCode)) &&
    !request.signal.aborted &&
    attempt <= MAX_RETRIES &&
    ingest.retriesLeft > 0 &&
    limitedForMs(ingest, request.type) <= 0;
  if (!isWorthRetrying || request.mayRepeat?.() === false) return outcome;
  ingest.retriesLeft--;
  await within(RETRY_STEP_MS * attempt * (1 + random()));
  return request.signal.aborted ? outcome : exchange(ingest, request, options, attempt + 1);
}

async function ask(
  ingest: Ingest,
  request: IngestRequest,
  options: TransportOptions,
  redirects = 0,
): Promise<Outcome> {
  // Taken out of `options` because workerd refuses a `fetch` that is called as a method.
  const { fetch: send = fetch } = options;
  const init = {
    method: "POST",
    headers: request.headers,
    body: request.body,
    signal: request.signal,
    // Left to itself, `fetch` follows a 302 as a GET, and a login page then answers 200.
    redirect: "manual" as const,
    // Next.js would otherwise take this for the page's own data, and hold it back in a prerender.
    next: { internal: true },
  };
  try {
    const response = await send(request.url, init);
    // An unread body holds memory until it is collected.
    response.body?.cancel().catch(() => {});
    if (response.ok && !response.headers.get(LIMITS_HEADER)) return { status: "sent" };
    return await afterObjection(ingest, request, options, response, redirects);
  } catch (error) {
    return { status: "failed", reason: "network_error", error };
  }
}

/** Ingest has refused the envelope, redirected it, or set a limit. */
function afterObjection(
  ingest: Ingest,
  request: IngestRequest,
  options: TransportOptions,
  response: Response,
  redirects: number,
): Outcome | Promise<Outcome> {
  recordRateLimits(ingest, response);
  if (response.ok) return { status: "sent" };
  const statusCode = response.status;
  if (statusCode === 429) {
    // Relay keeps what is not limited, and still answers 429.
    const isKept =
      limitedForMs(ingest, "attachment") > 0 && limitedForMs(ingest, request.type) <= 0;
    return isKept
      ? { status: "sent" }
      : { status: "dropped", reason: "ratelimit_backoff", statusCode };
  }
  const refused: Outcome = { status: "failed", reason: "send_error", statusCode };
  const location = response.headers.get("location");
  if (!location) return refused;

  const target = new URL(location, request.url);
  const keepsBody = statusCode === 307 || statusCode === 308;
  if (keepsBody && redirects < MAX_REDIRECTS) {
    // Following is no choice, so it is only counted.
    request.mayRepeat?.();
    return ask(ingest, redirected(request, target), options, redirects + 1);
  }
  return { ...refused, error: new Error(`Redirected to ${target.origin}${target.pathname}`) };
}

/** As with `fetch`, credentials do not go on to another origin. */
function redirected(request: IngestRequest, target: URL): IngestRequest {
  const isSameOrigin = target.origin === new URL(request.url).origin;
  const headers = Object.entries(request.headers).filter(
    ([name]) => isSameOrigin || !/authorization|cookie/i.test(name),
  );
  return { ...request, url: target.href, headers: Object.fromEntries(headers) };
}
