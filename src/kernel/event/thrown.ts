// Reads a thrown value, which may be anything at all.

import { read } from "../../support/read.js";
import type { ThrownReader } from "./reader.js";

/** Where an error may hold another. The first two are those of a SuppressedError. */
export const LINKS = ["suppressed", "error", "cause", "message"];

/** Where an ErrorEvent, a rejection event or a result object holds the real error. */
const WRAPPER_KEYS = ["error", "err", "reason", "exception", "originalError"];

/** Long enough not to be minified, and without what a bundler adds to avoid a clash. */
const CLASS_NAME = /^_?([A-Z]\w{3,}?)(?:(?<=Error|Exception)\$?\d)?$/;

/** By its stack, since an error from another realm or from RPC is no instance of our `Error`. */
export function isError(value: unknown): boolean {
  return typeof value === "object" && typeof read(value, "stack") === "string";
}

export function unwrap(thrown: unknown): unknown {
  if (isError(thrown)) return thrown;
  return WRAPPER_KEYS.map((key) => read(thrown, key)).find(isError) ?? thrown;
}

/** A class that sets no `name` inherits that of the built-in which it extends. */
export function typeOf(thrown: unknown): string {
  const given = read(thrown, "name");
  const name = typeof given === "string" && given ? given : "Error";
  const className = read(read(thrown, "constructor"), "name");
  if (className === name || !(name in globalThis) || typeof className !== "string") return name;
  return (!(className in globalThis) && isError(thrown) && CLASS_NAME.exec(className)?.[1]) || name;
}

export function textOf(reader: Pick<ThrownReader, "summarize">, thrown: unknown): string {
  const message = read(thrown, "message");
  if (typeof message === "string") return message[1] === "\n" ? onOneLine(message) : message;
  if (!isError(thrown)) return reader.summarize(thrown);
  return message === undefined || isError(message) ? "" : reader.summarize(message);
}

/** A title is a text's first line, and indented JSON, as zod writes it, has only a bracket there. */
function onOneLine(message: string): string {
  return "[{".includes(message.charAt(0))
    ? message.slice(0, 16_384).replace(/\n */g, " ")
    : message;
}
