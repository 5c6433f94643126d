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
import { isPlainText, scrubText } from "../../privacy/text.js";
import { withoutOwnFrames } from "../../support/own-frames.js";
import { detach } from "../../support/read.js";
import { remember } from "../../support/remember.js";

const MAX_FUNCTION_LENGTH = 256;
/** Of a longer line, as with a `data:` URL or a generated name, both ends are kept. */
const MAX_LINE_LENGTH = 1000;

const CALLS = /^[ \t]+at .+$/gm;
/** Evaluated code has no file, so it is charged to the place that called eval. */
const EVALUATED = /\(eval at .*\((.*?)\).*/;

/** The same fault tends to recur. */
const framesByText = new Map<string, StackFrame[]>();

/** @internal */
interface SourceFile {
  name: string;
  isInApp: boolean;
}

/** By the name that the runtime printed. An application has few files, and each frame names one. */
export const sourceFiles = new Map<string, SourceFile>();

/** Reads V8's stack text into scrubbed frames, outermost caller first. Nobody may change them. */
export function parseStack(stack: string, message = ""): StackFrame[] {
  // A message may span lines and quote another stack, so step over it. If it was edited after
  // the stack was taken we cannot, and leave out the lines that it contains instead.
  const messageStart = stack.indexOf(": ") + 2;
  const isInHeader = stack.startsWith(message, messageStart);
  let text = stack.slice(message && isInHeader ? messageStart + message.length : 0);
  if (text.length > MAX_STACK_LENGTH) text = shortenStack(text);
  if (!isInHeader) text = withoutQuotedLines(text, message);
  return framesByText.get(text) ?? parseFrames(detach(text));
}

function withoutQuotedLines(text: string, message: string): string {
  const quoted = message.slice(0, 2 * MAX_STACK_LENGTH);
  return text.replace(CALLS, (line) => (quoted.includes(line) ? "" : line));
}

function shortenStack(text: string): string {
  const lines = text.split("\n", 4 * MAX_FRAMES);
  return lines.map(shortenLine).join("\n").slice(0, MAX_STACK_LENGTH);
}

function shortenLine(line: string): string {
  const half = MAX_LINE_LENGTH / 2;
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, half)}...${line.slice(-half)}` : line;
}

function parseFrames(text: string): StackFrame[] {
  const calls = withoutOwnFrames(text.match(CALLS) ?? []).slice(0, MAX_FRAMES);
  const frames = markClean(calls.reverse().map(shortenLine).map(parseFrame));
  return remember(framesByText, text, frames, MAX_CACHED_STACKS);
}

function parseFrame(line: string): StackFrame {
  const [, name = "?", place = "", row, column] = CALL.exec(line.replace(EVALUATED, "($1)")) ?? [];
  const file = row ? (sourceFiles.get(place) ?? learnFile(detach(place))) : undefined;
  const filename = file?.name ?? clean(place);
  return {
    function: clean(name.slice(0, MAX_FUNCTION_LENGTH)),
    filename,
    abs_path: filename,
    lineno: Number(row) || undefined,
    colno: Number(column) || undefined,
    in_app: !!file?.isInApp,
  };
}

function learnFile(printed: string): SourceFile {
  const isInApp = !NOT_IN_APP.test(printed);
  const file: SourceFile = { name: clean(isInApp ? withLeadingSlash(printed) : printed), isInApp };
  return remember(sourceFiles, printed, file);
}

function clean(text: string): string {
  return isPlainText(text) ? text : scrubText(text).toWellFormed();
}
