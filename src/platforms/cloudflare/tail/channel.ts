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

interface Channel {
  publish(message: unknown): void;
}

const channels: Record<string, Channel | undefined> = {};

/** Nothing without Node compatibility. An import would stop such a Worker from loading. */
export function tailChannel(name: string): Channel | undefined {
  type Module = { channel(name: string): Channel };
  channels[name] ??= builtinModule<Module>("node:diagnostics_channel")?.channel(name);
  return channels[name];
}

/** Call at start-up. Loading takes milliseconds, which a request may not have left when it fails. */
export function prepareMarks(): void {
  try {
    tailChannel(REPORTED_CHANNEL);
  } catch {
    // The first mark meets the same fault, and warns of it.
  }
}

/** Tells any Tail Worker to leave an error alone. Without this mark, it reports the error itself. */
export function markForTail(error: unknown): void {
  const message = read(error, "message") ?? error;
  try {
    tailChannel(REPORTED_CHANNEL)?.publish(
      typeof message === "string" ? message.slice(0, MARK_LENGTH) : "",
    );
  } catch (fault) {
    warn("A Tail Worker may report an error again", fault);
  }
}
