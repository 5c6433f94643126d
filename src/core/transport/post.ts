import { SDK_NAME, SDK_VERSION } from "../support/sdk.js";
import { within } from "../support/within.js";
import { ENVELOPE_CONTENT_TYPE, serializeEnvelope } from "./envelope.js";
import { type Ingest, RETRY_ALLOWANCE } from "./ingest.js";
import { limitedForMs, recordRateLimits } from "./rate-limits.js";
import type { Envelope, Outcome, TransportOptions } from "./types.js";

export const DEFAULT_SEND_TIMEOUT_MS = 2000;
const MAX_RETRIES = 2;
const RETRY_STEP_MS = 50;

/** Sends one envelope over HTTP, with retries, until its deadline or until `controller` aborts. */
export async function post(
  ingest: Ingest,
  envelope: Envelope,
  options: TransportOptions,
  controller = new AbortController(),
): Promise<Outcome> {
  if (limitedForMs(ingest, envelope.type) > 0) {
    return { status: "dropped", reason: "ratelimit_backoff" };
  }
  // Taken out of `options` because workerd refuses a `fetch` that is called as a method.
  const { fetch: send = fetch, tunnel, sendTimeoutMs = DEFAULT_SEND_TIMEOUT_MS } = options;
  const deadline = Date.now() + sendTimeoutMs;
  const url =
    tunnel ||
    `${ingest.api}/envelope/?sentry_version=7&sentry_key=${ingest.publicKey}&sentry_client=${SDK_NAME}/${SDK_VERSION}`;
  const headers = { "content-type": ENVELOPE_CONTENT_TYPE, ...options.headers };

  // A client report rides along with events only: a check-in travels alone.
  const reportsDrops = envelope.type === "event" && options.sendClientReports !== false;
  const drops = reportsDrops ? ingest.drops : {};
  const attachments = limitedForMs(ingest, "attachment") > 0 ? [] : envelope.attachments;
  const body = serializeEnvelope({ ...envelope, attachments }, drops, tunnel && ingest.dsn);
  if (reportsDrops) ingest.drops = {};

  for (let attempt = 1; ; attempt++) {
    let outcome: Outcome;
    try {
      const sending = send(url, { method: "POST", headers, body, signal: controller.signal });
      const response = await within(deadline - Date.now(), Promise.resolve(sending));
      if (!response) {
        controller.abort();
        throw new Error(`No answer in ${sendTimeoutMs} ms`);
      }
      // An unread body holds memory until it is collected.
      response.body?.cancel().catch(() => {});
      recordRateLimits(ingest, response);
      if (response.ok) {
        if (ingest.retriesLeft < RETRY_ALLOWANCE) ingest.retriesLeft++;
        return { status: "sent" };
      }
      const statusCode = response.status;
      outcome =
        statusCode === 429
          ? { status: "dropped", reason: "ratelimit_backoff", statusCode }
          : { status: "failed", reason: "send_error", statusCode };
    } catch (error) {
      outcome = { status: "failed", reason: "network_error", error };
    }

    const pause = RETRY_STEP_MS * attempt * (1 + Math.random());
    const isWorthRetrying =
      (!outcome.statusCode || options.retryStatuses?.includes(outcome.statusCode)) &&
      !controller.signal.aborted &&
      attempt <= MAX_RETRIES &&
      ingest.retriesLeft > 0 &&
      limitedForMs(ingest, envelope.type) <= 0 &&
      Date.now() + pause < deadline;
    if (!isWorthRetrying) {
      // The client report did not arrive either, so it waits for the next event.
      for (const key in drops)
        ingest.drops[key] = (ingest.drops[key] ?? 0) + (drops[key] as number);
      return outcome;
    }
    ingest.retriesLeft--;
    await within(pause);
  }
}
