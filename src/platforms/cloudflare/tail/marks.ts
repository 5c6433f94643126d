// A mark tells any Tail Worker to leave an error alone. Without one, it reports the error itself.

import { wasHeard } from "../../../kernel/captures.js";
import type { Call, Invocation } from "../../../kernel/invocation.js";
import type { Delivery } from "../../../kernel/transport/types.js";
import { flag, understand } from "../../../parts/check-options.js";
import { redactorsOf } from "../../../parts/transport/gate.js";
import { read } from "../../../support/read.js";
import { describeRuntime } from "../../../support/runtime.js";
import { warn } from "../../../support/warn.js";
import type { WrapperOptions } from "../../../wrapper/types.js";
import { hasNodeCompatibility } from "../modules.js";
import {
  ENVELOPE_CHANNEL,
  MARK_LENGTH,
  publish,
  REPORTED_CHANNEL,
  REPORTING_CHANNEL,
  UNREPORTED_CHANNEL,
} from "./channel.js";

const MAX_TEXT_LENGTH = 4096;

export const markWhenReported: Call["onEscape"] = (invocation, error, reporting) =>
  mayHaveTail() ? markAfter(reporting, invocation, error) : undefined;

/**
 * A Durable Object's messages go to the tail with its newest call, which may be another by the time
 * that the report has ended. So the mark goes ahead, and a failed report passes the error on.
 */
export const markAtOnce: Call["onEscape"] = (invocation, error, reporting) => {
  if (!mayHaveTail() || invocation.ready) return markWhenReported(invocation, error, reporting);
  const marking = tell(invocation, REPORTING_CHANNEL, markOf(error));
  // The usual mark follows, for a Tail Worker that knows no other.
  return markAfter(
    marking.then(() => reporting),
    invocation,
    error,
    () => tell(invocation, UNREPORTED_CHANNEL, textsOf(error)),
  );
};

/** A tail does not know the producer's secrets, so a producer that has some hands the error over. */
function markAfter(
  reporting: Promise<Delivery | undefined> | undefined,
  invocation: Invocation,
  error: unknown,
  leaveToTail?: () => Promise<void>,
): Promise<unknown> {
  const mark = markOf(error);
  const marking = Promise.resolve(reporting).then(async (delivery) => {
    const isUnreported = delivery?.status === "failed" || !wasHeard(delivery);
    const [redactor] = redactorsOf(invocation);
    if (isUnreported && !redactor) return leaveToTail?.();
    await tell(invocation, REPORTED_CHANNEL, mark);
    const stored = isUnreported && redactor?.storeError(invocation, error, delivery?.eventId);
    if (stored) await tell(invocation, ENVELOPE_CHANNEL, stored);
  });
  return invocation.awaitBeforeEnd(marking);
}

function mayHaveTail(): boolean {
  return hasNodeCompatibility() && describeRuntime().name === "cloudflare";
}

/** An empty mark stands for an exception that the runtime has worded itself. */
function markOf(error: unknown): string {
  const message = read(error, "message") ?? error;
  const isOwnText = typeof message === "string" && read(error, "stack") !== "";
  return isOwnText ? message.slice(0, MARK_LENGTH) : "";
}

function textsOf(error: unknown): object {
  const textOf = (value: unknown): string | undefined =>
    typeof value === "string" ? value.slice(0, MAX_TEXT_LENGTH) : undefined;
  return {
    name: textOf(read(error, "name")),
    message: textOf(read(error, "message") ?? error),
    stack: textOf(read(error, "stack")),
  };
}

async function tell({ options }: Invocation, channel: string, message: unknown): Promise<void> {
  if (understand("tailMark", flag, (options as WrapperOptions).tailMark) === false) return;
  try {
    await publish(channel, message);
  } catch (fault) {
    warn("A Tail Worker may report an error again", fault);
  }
}
