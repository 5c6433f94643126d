// A value with no stack of its own can still show where it was captured.

import type { Captured } from "../../kernel/captured.js";
import { isError, unwrap } from "../../kernel/event/thrown.js";
import type { Event } from "../../kernel/event/types.js";
import type { Invocation } from "../../kernel/invocation.js";
import { hashOf } from "../../support/hash.js";
import { read } from "../../support/read.js";
import { parseStack } from "./stack.js";

/** Words with a digit, a slash or an at sign: ids, paths and addresses. */
const VARIABLE_WORD = /[\w.-]*[\d/@][\w./@-]*/g;
const MAX_FINGERPRINT_LENGTH = 256;

/** Takes the stack of whoever called the capture, unless it is known that none will be wanted. */
export function siteOf(
  { original, isMessage, hint, entry }: Captured,
  { options, ready }: Invocation,
): string | undefined {
  const isWanted = isMessage
    ? options.attachStacktrace || ready
    : // Where an error went unhandled, the capture says nothing about it.
      entry && !isError(unwrap(original)) && read(read(hint, "mechanism"), "handled") !== false;
  const holder: { stack?: string } = {};
  if (isWanted) Error.captureStackTrace?.(holder, entry as () => void);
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
