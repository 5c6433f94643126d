// A value with no stack of its own can still show where it was captured.

import { hashOf } from "../support/hash.js";
import { parseStack } from "./stack.js";
import type { Event } from "./types.js";

/** Words with a digit, a slash or an at sign: ids, paths and addresses. */
const VARIABLE_WORD = /[\w.-]*[\d/@][\w./@-]*/g;
const MAX_FINGERPRINT_LENGTH = 256;

/** The stack of whoever called `entry`. */
export function stackBelow(entry: object): string | undefined {
  const holder: { stack?: string } = {};
  Error.captureStackTrace?.(holder, entry as () => void);
  return holder.stack;
}

/** Returns whether the event has taken the stack: an error that has its own keeps that. */
export function addCaptureSite(event: Event, stack: string): boolean {
  const frames = parseStack(stack);
  if (!frames.length) return false;
  const mechanism = { type: "generic", handled: true };
  event.exception ??= { values: [{ type: "Message", value: event.message, mechanism }] };
  const thrown = event.exception.values?.at(-1);
  if (!thrown || thrown.stacktrace) return false;
  thrown.stacktrace = { frames };
  return true;
}

/** Given frames, Sentry groups by them alone, and so would merge all that one `catch` captures. */
export function fingerprintByText({ exception }: Event): string[] {
  const text = `${exception?.values?.at(-1)?.value}`.slice(0, MAX_FINGERPRINT_LENGTH);
  return ["{{ default }}", hashOf(text.replace(VARIABLE_WORD, "*"))];
}
