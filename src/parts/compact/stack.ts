import { MAX_STRING_LENGTH } from "../../kernel/event/budget.js";
import { markClean } from "../../kernel/event/clean-lists.js";
import {
  CALL,
  MAX_CACHED_STACKS,
  MAX_FRAMES,
  MAX_STACK_LENGTH,
  NOT_IN_APP,
  withLeadingSlash,
} from "../../kernel/event/frames.js";
import type { StackFrame } from "../../kernel/event/types.js";
import { cleanText } from "../../privacy/compact.js";
import { withoutOwnFrames } from "../../support/own-frames.js";
import { detach } from "../../support/read.js";
import { remember } from "../../support/remember.js";

/** The same fault tends to recur. */
const framesByText = new Map<string, StackFrame[]>();

/** Reads V8's stack text into scrubbed frames, outermost caller first. Nobody may change them. */
export function parseFrames(stack: string, message = ""): StackFrame[] {
  // A message may span lines and quote another stack, so step over it.
  const start = stack.indexOf(": ") + 2;
  const end = message && stack.startsWith(message, start) ? start + message.length : 0;
  const text = stack.slice(end, end + MAX_STACK_LENGTH);
  return (
    framesByText.get(text) ??
    remember(framesByText, detach(text), framesIn(text), MAX_CACHED_STACKS)
  );
}

function framesIn(text: string): StackFrame[] {
  const frames: StackFrame[] = [];
  withoutOwnFrames(text.split("\n", MAX_FRAMES + 1)).forEach((line) => {
    const [, name = "?", place, row, column] = CALL.exec(line) ?? [];
    if (place === undefined) return;
    const in_app = !!row && !NOT_IN_APP.test(place);
    const filename = cleanText(in_app ? withLeadingSlash(place) : place, MAX_STRING_LENGTH);
    frames.unshift({
      function: cleanText(name, MAX_STRING_LENGTH),
      filename,
      abs_path: filename,
      lineno: Number(row) || undefined,
      colno: Number(column) || undefined,
      in_app,
    });
  });
  return markClean(frames);
}
