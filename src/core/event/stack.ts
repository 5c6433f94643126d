import { detach } from "../support/read.js";
import { remember } from "../support/remember.js";
import { prepareList } from "./copy.js";
import type { StackFrame } from "./types.js";

const MAX_FRAMES = 50;
const MAX_STACK_LENGTH = 16_384;
const MAX_CACHED_STACKS = 64;

const CALLS = /^[ \t]+at .{1,999}$/gm;
const LOCATION = /^(.*):(\d+):(\d+)$/;
const NOT_IN_APP = /^(?:node|cloudflare|ext)[:-]|node_modules/;

/** The same fault tends to recur. Callers share these frames and must not change them. */
const framesByText = new Map<string, StackFrame[]>();

/** Reads V8's stack text into scrubbed frames, outermost caller first. */
export function parseStack(stack: string, message = ""): StackFrame[] {
  // A message may span lines and quote another stack, so step over it. If it was edited after
  // the stack was taken we cannot, and leave out the lines that it contains instead.
  const messageStart = stack.indexOf(": ") + 2;
  const isInHeader = stack.startsWith(message, messageStart);
  const start = message && isInHeader ? messageStart + message.length : 0;
  let text = stack.slice(start, start + MAX_STACK_LENGTH);
  if (!isInHeader) {
    const quoted = message.slice(0, 2 * MAX_STACK_LENGTH);
    text = text.replace(CALLS, (line) => (quoted.includes(line) ? "" : line));
  }
  return framesByText.get(text) ?? parseFrames(detach(text));
}

function parseFrames(text: string): StackFrame[] {
  const calls = text.match(CALLS)?.slice(0, MAX_FRAMES) ?? [];
  return remember(
    framesByText,
    text,
    prepareList(calls.reverse().map(parseFrame)),
    MAX_CACHED_STACKS,
  );
}

function parseFrame(line: string): StackFrame {
  const call = line.replace(/^\s+at (?:async )?/, "");
  // Either "name (place)" or a bare place. Both parts may hold brackets of their own.
  const split = call.endsWith(")") ? call.indexOf(" (") : -1;
  const place = split < 0 ? call : call.slice(split + 2, -1);
  // Evaluated code has no file, so it is charged to the place that called eval.
  const origin = /^eval at .*\((.*?)\)/.exec(place)?.[1] ?? place;
  const [, file = origin, lineno, colno] = LOCATION.exec(origin) ?? [];
  return {
    function: split < 0 ? "?" : call.slice(0, split),
    filename: file,
    abs_path: file,
    lineno: Number(lineno) || undefined,
    colno: Number(colno) || undefined,
    in_app: !!lineno && !NOT_IN_APP.test(file),
  };
}
