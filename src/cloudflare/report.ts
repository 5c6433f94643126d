import type { Reporter } from "../client/client.js";
import { reportUnhandled } from "../context/invoke.js";
import { read } from "../support/read.js";
import { MARK_LENGTH, publishToTail, REPORTED_CHANNEL } from "../transport/tail-channel.js";

/** Where an error must wait for its report, a hook that hangs holds it no longer than this. */
export const LONGEST_WAIT_MS = 5000;

/**
 * Reports an error that is about to reach the runtime, and then tells any Tail Worker to leave it
 * alone. If the send fails, or the Worker dies first, the Tail Worker still reports it.
 */
export function reportUncaught(
  scope: Reporter,
  error: unknown,
  mechanism: string,
): Promise<unknown> {
  return reportUnhandled(scope, error, mechanism)
    .then(({ status, reason }) => {
      if (status === "failed" || reason === "disabled") return;
      const message = read(error, "message") ?? error;
      publishToTail(
        REPORTED_CHANNEL,
        typeof message === "string" ? message.slice(0, MARK_LENGTH) : "",
      );
    })
    .catch(() => {});
}
