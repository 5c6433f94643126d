import { SDK_CLIENT } from "../support/sdk.js";
import { warn } from "../support/warn.js";
import { withinWaiting } from "../support/within.js";
import { ENVELOPE_CONTENT_TYPE, serializeEnvelope } from "./envelope.js";
import { exchange, type Sending } from "./exchange.js";
import { addDrops, countDrop, type Drops, type Ingest } from "./ingest.js";
import { limitedForMs } from "./rate-limits.js";
import type { Envelope, Outcome, TransportOptions } from "./types.js";

export const DEFAULT_SEND_TIMEOUT_MS = 2000;

/** Sends one envelope over HTTP, until its deadline or until its controller aborts. */
export function post(
  ingest: Ingest,
  envelope: Envelope,
  options: TransportOptions,
  sending: Sending = {},
): Promise<Outcome> {
  const hasHadTrouble = ingest.limits.size || ingest.drops;
  return (hasHadTrouble ? postAfterTrouble : postInTime)(ingest, envelope, options, sending);
}

/** Minds the rate limits, and tells of earlier losses. */
async function postAfterTrouble(
  ingest: Ingest,
  envelope: Envelope,
  options: TransportOptions,
  sending: Sending,
): Promise<Outcome> {
  if (limitedForMs(ingest, envelope.type) > 0) {
    return { status: "dropped", reason: "ratelimit_backoff" };
  }
  const allowed = envelope.attachments?.length ? withinLimits(ingest, envelope) : envelope;
  // A client report rides along with what is leaving anyway, but a check-in travels alone.
  const reportsDrops = envelope.type !== "check_in" && options.sendClientReports !== false;
  const drops = reportsDrops ? ingest.drops : undefined;
  const posting = postInTime(ingest, allowed, options, sending, drops);
  if (drops) ingest.drops = undefined;
  const outcome = await posting;
  // The client report did not arrive either, so it waits for the next event.
  if (drops && outcome.status !== "sent") addDrops(ingest, drops);
  return outcome;
}

function postInTime(
  ingest: Ingest,
  envelope: Envelope,
  options: TransportOptions,
  { controller = new AbortController(), mayRepeat }: Sending,
  drops?: Drops,
): Promise<Outcome> {
  const { tunnel, sendTimeoutMs = DEFAULT_SEND_TIMEOUT_MS } = options;
  const request = {
    url: tunnel || ingest.envelopeUrl,
    headers: {
      "content-type": ENVELOPE_CONTENT_TYPE,
      "user-agent": SDK_CLIENT,
      ...options.headers,
    },
    body: serializeEnvelope(envelope, drops, tunnel && ingest.dsn),
    type: envelope.type,
    signal: controller.signal,
    mayRepeat,
  };
  return withinWaiting(sendTimeoutMs, exchange(ingest, request, options)).then(
    (outcome) => outcome ?? giveUp(controller, sendTimeoutMs),
  );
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
