// A Worker speaks to its Tail Worker over diagnostics channels. Only code can publish there,
// so nothing that an outsider gets logged can pose as a message.

import { builtinModule } from "../../../core/support/builtin.js";
import { read } from "../../../core/support/read.js";
import { warn } from "../../../core/support/warn.js";

/** Carries the start of the message of each uncaught error that the producer has dealt with. */
export const REPORTED_CHANNEL = "kinglet:reported";
export const MARK_LENGTH = 200;

/** Carries finished envelopes, in their stored form. */
export const ENVELOPE_CHANNEL = "kinglet:envelope";

interface DiagnosticsChannel {
  channel(name: string): { publish(message: unknown): void };
}

let diagnostics: DiagnosticsChannel | undefined;

/**
 * Loading the module takes about 3 ms, which a request may not have left when it fails. An import
 * would stop a Worker with `nodejs_als` alone from loading.
 */
export function loadTailChannel(): DiagnosticsChannel | undefined {
  diagnostics ??= builtinModule<DiagnosticsChannel>("node:diagnostics_channel");
  return diagnostics;
}

/** Returns false where the runtime has no Node compatibility, and so no channel. */
export function publishToTail(channel: string, message: unknown): boolean {
  loadTailChannel()?.channel(channel).publish(message);
  return !!diagnostics;
}

/** Tells any Tail Worker to leave an error alone. Without this mark, it reports the error itself. */
export function markForTail(error: unknown): void {
  const message = read(error, "message") ?? error;
  try {
    publishToTail(
      REPORTED_CHANNEL,
      typeof message === "string" ? message.slice(0, MARK_LENGTH) : "",
    );
  } catch (fault) {
    warn("A Tail Worker may report an error again", fault);
  }
}
