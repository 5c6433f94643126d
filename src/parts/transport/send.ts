// What the full preset does around the kernel's `post`.

import { UNHANDLED_OVERDRAFT } from "../../kernel/cap.js";
import type { Invocation } from "../../kernel/invocation.js";
import type { Options } from "../../kernel/options.js";
import type { Ingest } from "../../kernel/transport/ingest.js";
import { post } from "../../kernel/transport/post.js";
import type { Carrier, Envelope, Outcome, Sending } from "../../kernel/transport/types.js";
import { attachmentItems, fitAttachments } from "./attachments.js";
import { categoriesOf, limitedForMs } from "./categories.js";
import { withClientReport } from "./client-reports.js";
import { passGate } from "./gate.js";
import { type Exchange, requestWithRetries } from "./retries.js";

/** Sends an envelope by the configured route, then by the fallback if that may still save it. */
export function send(
  invocation: Invocation,
  given: Envelope,
  sending: Sending = {},
): Promise<Outcome> {
  const { handoff, fallback }: Options = sending.options ?? invocation.options;
  const { attachments } = given;
  const envelope = passGate(
    attachments?.length ? { ...given, attachments: fitAttachments(attachments) } : given,
    invocation,
  );
  if (handoff)
    return carry(handoff, envelope, invocation, { status: "failed", reason: "send_error" });
  const posting = postInFull(invocation, envelope, sending);
  return fallback
    ? posting.then((outcome) => carry(fallback, envelope, invocation, outcome))
    : posting;
}

/** Posts an envelope with its attachments, a client report if one is due, and retries. */
export function postInFull(
  invocation: Invocation,
  envelope: Envelope,
  sending: Sending,
): Promise<Outcome> {
  const { aborter: controller, isRepeatable = true, overdraft = UNHANDLED_OVERDRAFT } = sending;
  const options: Options = sending.options ?? invocation.options;
  const ingest = invocation.ingest as Ingest;
  const { type, attachments } = envelope;
  const mayRepeat = (): boolean => isRepeatable && invocation.spend(overdraft);
  const exchange: Exchange = { ingest, options, type, mayRepeat };
  const hasFiles = attachments?.length && limitedForMs(ingest, type) <= 0;
  const files = hasFiles ? attachmentItems(ingest, attachments) : [];
  const postWith = (report: string): Promise<Outcome> =>
    post(
      ingest,
      envelope,
      options,
      categoriesOf(type),
      (request) => {
        const text = request.body + report;
        request.body = files.length ? new Blob([text, ...files]) : text;
        return requestWithRetries(exchange, request);
      },
      controller,
    );
  // A check-in travels alone.
  const reports = ingest.unreported && type !== "check_in" && options.sendClientReports !== false;
  return reports ? withClientReport(ingest, postWith) : postWith("");
}

async function carry(
  carrier: Carrier,
  envelope: Envelope,
  invocation: Invocation,
  outcome: Outcome,
): Promise<Outcome> {
  if (outcome.status !== "failed" || isRefused(outcome)) return outcome;
  try {
    await carrier(envelope, invocation);
    return { status: "queued" };
  } catch (error) {
    return { ...outcome, error };
  }
}

/** Whether ingest would refuse the same envelope again. An outage or a redirect can be mended. */
export function isRefused({ statusCode = 0 }: Outcome): boolean {
  return statusCode >= 400 && statusCode < 500;
}
