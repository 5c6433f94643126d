import { SDK_CLIENT } from "../support/sdk.js";
import { warn } from "../support/warn.js";
import { withinWaiting } from "../support/within.js";
import { ENVELOPE_CONTENT_TYPE, serializeEnvelope } from "./envelope.js";
import { exchange, type Sending } from "./exchange.js";
import { addDrops, countDrop, type Ingest } from "./ingest.js";
import { limitedForMs } from "./rate-limits.js";
import type { Envelope, Outcome, TransportOptions } from "./types.js";

export const DEFAULT_SEND_TIMEOUT_MS = 2000;

/** Sends one envelope over HTTP, until its deadline or until its controller aborts. */
export async function post(
  ingest: Ingest,
  envelope: Envelope,
  options: TransportOptions,
  { controller = new AbortController(), mayRepeat }: Sending = {},
): Promise<Outcome> {
  if (ingest.limits.size && limitedForMs(ingest, envelope.type) > 0) {
    return { status: "dropped", reason: "ratelimit_backoff" };
  }
  const { tunnel, sendTimeoutMs = DEFAULT_SEND_TIMEOUT_MS } = options;
  const url = tunnel || ingest.envelopeUrl;
  const headers = {
    "content-type": ENVELOPE_CONTENT_TYPE,
    "user-agent": SDK_CLIENT,
    ...options.headers,
  };
  const allowed = envelope.attachments?.length ? withinLimits(ingest, envelope) : envelope;

  // A client report rides along with what is leaving anyway, but a check-in travels alone.
  const reportsDrops = envelope.type !== "check_in" && options.sendClientReports !== false;
  const drops = reportsDrops ? ingest.drops : undefined;
  const body = serializeEnvelope(allowed, drops, tunnel && ingest.dsn);
  if (drops) ingest.drops = undefined;

  const request = { url, headers, body, type: envelope.type, signal: controller.signal, mayRepeat };
  const outcome =
    (await withinWaiting(sendTimeoutMs, exchange(ingest, request, options))) ??
    giveUp(controller, sendTimeoutMs);
  // The client report did not arrive either, so it waits for the next event.
  if (drops && outcome.status !== "sent") addDrops(ingest, drops);
  return outcome;
}

function giveUp(controller: AbortController, afterMs: number): Outcome {
  controller.abort();
  const error = new Error(`No answer in ${afterMs} ms`);
  return { status: "failed", reason: "network_error", error };
}

function withinLimits(ingest: Ingest, envelope: Envelope): Envelope {
  if (limitedForMs(ingest, "attachment") <= 0) return envelope;
  warn("Attachments were dropped: ingest has set a rate limit on them");
  countDrop(ingest, "ratelimit_backoff", "attachment", envelope.attachments?.length);
  return { ...envelope, attachments: [] };
}
