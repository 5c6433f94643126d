// The one way by which an envelope reaches ingest over HTTP.

import { SDK_CLIENT } from "../../support/sdk.js";
import { shared } from "../../support/shared.js";
import { WAITING_STEPS, within } from "../../support/within.js";
import { ENVELOPE_CONTENT_TYPE, serializeEnvelope } from "./envelope.js";
import type { Ingest } from "./ingest.js";
import { limitEndsInMs, recordRateLimits } from "./rate-limits.js";
import type { DeliveryReason, Envelope, Outcome, PostOptions } from "./types.js";

export const DEFAULT_SEND_TIMEOUT_MS = 2000;

/** A user's tests may take every request here, whichever `fetch` the application has or mocks. */
export const diversion = /* @__PURE__ */ shared<Pick<PostOptions, "fetch">>("send", () => ({}));

/** @internal */
export interface IngestRequest {
  url: string;
  headers: Record<string, string>;
  body: string | Blob;
  signal: AbortSignal;
}

export function dropped(reason: DeliveryReason): Outcome {
  return { status: "dropped", reason };
}

export function failed(reason: DeliveryReason, error?: unknown): Outcome {
  return { status: "failed", reason, error };
}

/**
 * Sends one envelope, unless one of its categories is limited, until its deadline or until its controller aborts.
 * `exchange` may make any number of requests, and must not reject.
 */
export async function post(
  ingest: Ingest,
  envelope: Envelope,
  options: PostOptions,
  categories: string[],
  exchange: (request: IngestRequest) => Promise<Outcome>,
  controller = new AbortController(),
): Promise<Outcome> {
  if (limitEndsInMs(ingest, categories) > 0) return dropped("ratelimit_backoff");
  const { tunnel, sendTimeoutMs = DEFAULT_SEND_TIMEOUT_MS } = options;
  const exchanging = exchange({
    url: tunnel || ingest.envelopeUrl,
    headers: {
      "content-type": ENVELOPE_CONTENT_TYPE,
      "user-agent": SDK_CLIENT,
      ...options.headers,
    },
    body: serializeEnvelope(envelope, tunnel && ingest.dsn),
    signal: controller.signal,
  });
  const outcome = await within(sendTimeoutMs, exchanging, WAITING_STEPS);
  if (outcome) return outcome;
  controller.abort();
  return failed("network_error", new Error(`No answer in ${sendTimeoutMs} ms`));
}

/** Makes one request, and never rejects. `onRefusal` may make more of an answer that is no success. */
export async function requestOnce(
  ingest: Ingest,
  { url, headers, body, signal }: IngestRequest,
  // Taken out of the options because workerd refuses a `fetch` that is called as a method.
  { fetch: send = fetch }: PostOptions,
  onRefusal?: (response: Response, refused: Outcome) => Outcome | Promise<Outcome>,
): Promise<Outcome> {
  const init = {
    method: "POST",
    headers,
    body,
    signal,
    // Left to itself, `fetch` follows a 302 as a GET, and a login page then answers 200.
    redirect: "manual" as const,
    // Next.js would otherwise take this for the page's own data, and hold it back in a prerender.
    next: { internal: true },
  };
  try {
    const response = await (diversion.fetch ?? send)(url, init);
    // An unread body holds memory until it is collected.
    response.body?.cancel().catch(() => {});
    recordRateLimits(ingest, response);
    if (response.ok) return { status: "sent" };
    const statusCode = response.status;
    const refused: Outcome =
      statusCode === 429
        ? { status: "dropped", reason: "ratelimit_backoff", statusCode }
        : { status: "failed", reason: "send_error", statusCode };
    return onRefusal ? await onRefusal(response, refused) : refused;
  } catch (error) {
    return failed("network_error", error);
  }
}
