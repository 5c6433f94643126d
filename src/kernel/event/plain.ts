import { type Fields, read } from "../../support/read.js";
import { LINKS } from "./thrown.js";

const MAX_COLLECTION_SIZE = 1000;

/**
 * Turns a built-in into what JSON can say of it, without consuming a stream or an iterator.
 * A collection is read only if its entries are wanted.
 */
export function toPlain(value: object, toJSON: unknown, wantsEntries: boolean): unknown {
  // An RPC stub claims every property, even the nameless one, and a call would go over the wire.
  if ("" in value) return value;
  if ("byteLength" in value) return `[Binary: ${value.byteLength} bytes]`;
  if ("bodyUsed" in value) {
    const start = "status" in value ? `HTTP ${value.status}` : read(value, "method");
    return `${start} ${read(value, "url")}`.trim();
  }
  if ("arrayBuffer" in value && "size" in value) return `[Blob: ${value.size} bytes]`;
  if (value instanceof RegExp || value instanceof String) return `${value}`;
  if (typeof toJSON === "function") return toJSON.call(value);
  if (value instanceof Error) return wantsEntries ? errorFields(value) : `${value}`;
  if (!("has" in value && Symbol.iterator in value)) return value;
  if (!wantsEntries) return "get" in value ? {} : [];
  // Map, Set, Headers, URLSearchParams and FormData.
  const items: [string, unknown][] = [];
  for (const item of value as Iterable<[string, unknown]>) {
    if (items.push(item) >= MAX_COLLECTION_SIZE) break;
  }
  return "get" in value ? Object.fromEntries(items) : items;
}

/** The stack is the longest, so it comes last and gives way first. */
function errorFields(error: Error): Fields {
  const fields: Fields = {};
  for (const name of ["name", "message", ...Object.keys(error), ...LINKS, "errors", "stack"])
    fields[name] = read(error, name);
  return fields;
}
