// A Worker speaks to its Tail Worker over diagnostics channels. Only code can publish there,
// so nothing that an outsider gets logged can pose as a message.

import { importModule } from "../modules.js";

/** Carries the start of the message of each uncaught error that the producer has dealt with. */
export const REPORTED_CHANNEL = "kinglet:reported";
export const MARK_LENGTH = 200;

/** The same for an error whose report has only begun. */
export const REPORTING_CHANNEL = "kinglet:reporting";

/** Carries the name, message and stack of such an error, if its report then fails. */
export const UNREPORTED_CHANNEL = "kinglet:unreported";

/** Carries finished envelopes, in their stored form. */
export const ENVELOPE_CHANNEL = "kinglet:envelope";

interface DiagnosticsChannel {
  channel(name: string): { publish(message: unknown): void };
}

/** The module, not its promise, since requests may not share one. */
let loaded: DiagnosticsChannel | undefined;

/**
 * Loading the module takes milliseconds, so it waits for the first message. Call this only with
 * Node compatibility: a tail would see the failed import as an exception, even when it is caught.
 */
export async function publish(channel: string, message: unknown): Promise<void> {
  loaded ??= await importModule<DiagnosticsChannel>("node:diagnostics_channel");
  loaded.channel(channel).publish(message);
}
