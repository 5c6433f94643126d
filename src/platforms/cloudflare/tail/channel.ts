// A Worker speaks to its Tail Worker over diagnostics channels. Only code can publish there,
// so nothing that an outsider gets logged can pose as a message.

import { builtinModule } from "../../../core/support/builtin.js";

/** Carries the start of the message of each uncaught error that the producer has dealt with. */
export const REPORTED_CHANNEL = "kinglet:reported";
export const MARK_LENGTH = 200;

/** Carries finished envelopes, in their stored form. */
export const ENVELOPE_CHANNEL = "kinglet:envelope";

interface DiagnosticsChannel {
  channel(name: string): { publish(message: unknown): void };
}

let diagnostics: DiagnosticsChannel | undefined;

/** Returns false where the runtime has no Node compatibility, and so no channel. */
export function publishToTail(channel: string, message: unknown): boolean {
  diagnostics ??= builtinModule<DiagnosticsChannel>("node:diagnostics_channel");
  diagnostics?.channel(channel).publish(message);
  return !!diagnostics;
}
