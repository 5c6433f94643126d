// A Worker speaks to its Tail Worker over diagnostics channels. Only code can publish there,
// so nothing that an outsider gets logged can pose as a message.

import { flag, understand } from "../../../core/client/check-options.js";
import type { Options } from "../../../core/client/options.js";
import { read } from "../../../core/support/read.js";
import { warn } from "../../../core/support/warn.js";
import type { WrapperOptions } from "../../../invocation/types.js";
import { hasNodeCompatibility, importModule } from "../modules.js";

/** Carries the start of the message of each uncaught error that the producer has dealt with. */
export const REPORTED_CHANNEL = "kinglet:reported";
export const MARK_LENGTH = 200;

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

/** Tells any Tail Worker to leave an error alone. Without this mark, it reports the error itself. */
export async function markForTail(error: unknown, options: Options): Promise<void> {
  const isWanted = understand("tailMark", flag, (options as WrapperOptions).tailMark) ?? true;
  if (!isWanted || !hasNodeCompatibility()) return;
  const message = read(error, "message") ?? error;
  try {
    await publish(
      REPORTED_CHANNEL,
      typeof message === "string" ? message.slice(0, MARK_LENGTH) : "",
    );
  } catch (fault) {
    warn("A Tail Worker may report an error again", fault);
  }
}
