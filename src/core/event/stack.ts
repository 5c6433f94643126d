import { isPlainText, scrubText } from "../privacy/text.js";
import { withoutOwnFrames } from "../support/own-frames.js";
import { detach } from "../support/read.js";
import { remember } from "../support/remember.js";
import { MAX_FUNCTION_LENGTH } from "./field-limits.js";
import { markClean } from "./own-data.js";
import type { StackFrame } from "./types.js";

const MAX_FRAMES = 50;
const MAX_STACK_LENGTH = 16_384;
const MAX_CACHED_STACKS = 64;
/** Of a longer line, as with a `data:` URL or a generated name, both ends are kept. */
const MAX_LINE_LENGTH = 1000;

const CALLS = /^[ \t]+at .+$/gm;
const LOCATION = /^(.*):(\d+):(\d+)$/;
const NOT_IN_APP =
  /^(?:node|cloudflare|ext|bun|internal)[:-]|^(?:native|unknown|<.*|)$|node_modules/;
/** A module's name as workerd may print it: `index.js`, `lib/a.js` or `./worker.mjs`. */
const BARE_NAME = /^(?:\.\/)?(\w[^:]*)$/;

/** The same fault tends to recur. Callers share these frames and must not change them. */
const framesByText = new Map<string, StackFrame[]>();

/** @internal */
interface SourceFile {
  name: string;
  isInApp: boolean;
}

/** An application has few files, and each frame names one. */
const filesByPrinted = new Map<string, SourceFile>();

/** For each file name that was given a leading slash, the name that the runtime printed. */
export const printedNames = new Map<string | undefined, string>();

/** Reads V8's stack text into scrubbed frames, outermost caller first. */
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
  const lines = text.length > MAX_LINE_LENGTH ? calls.map(shortenLine) : calls;
  const frames = markClean(lines.reverse().map(parseFrame));
  return remember(framesByText, text, frames, MAX_CACHED_STACKS);
}

function parseFrame(line: string): StackFrame {
  const text = line.trimStart();
  const call = text.slice(text.startsWith("at async ") ? "at async ".length : "at ".length);
  // Either "name (place)" or a bare place. Both parts may hold brackets of their own.
  const split = call.endsWith(")") ? call.indexOf(" (") : -1;
  const name = split < 0 ? "?" : clean(call.slice(0, Math.min(split, MAX_FUNCTION_LENGTH)));
  let place = split < 0 ? call : call.slice(split + 2, -1);
  if (place.startsWith("eval at ")) place = callerOfEval(place);
  const location = LOCATION.exec(place) as [string, string, string, string] | null;
  if (!location) return frameWithNoLine(name, clean(place));
  const file = filesByPrinted.get(location[1]) ?? learnFile(detach(location[1]));
  return {
    function: name,
    filename: file.name,
    abs_path: file.name,
    lineno: +location[2] || undefined,
    colno: +location[3] || undefined,
    in_app: file.isInApp,
  };
}

/** Evaluated code has no file, so it is charged to the place that called eval. */
function callerOfEval(place: string): string {
  return /^.*\((.*?)\)/.exec(place)?.[1] || place;
}

function frameWithNoLine(name: string, place: string): StackFrame {
  return { function: name, filename: place, abs_path: place, in_app: false };
}

function learnFile(printed: string): SourceFile {
  const isInApp = !NOT_IN_APP.test(printed);
  // By release, Sentry finds the uploaded `~/index.js` for `/index.js`, but not for `index.js`.
  const path = isInApp && BARE_NAME.exec(printed)?.[1];
  const name = clean(path ? `/${path}` : printed);
  if (path) remember(printedNames, name, printed);
  return remember(filesByPrinted, printed, { name, isInApp });
}

function clean(text: string): string {
  return isPlainText(text) ? text : scrubText(text).toWellFormed();
}
