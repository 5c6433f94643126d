import { type Fields, read } from "../support/read.js";

const MAX_COLLECTION_SIZE = 1000;

/** Turns a built-in into what JSON can say of it, without consuming a stream or an iterator. */
export function toPlain(value: object): unknown {
  const { constructor: Class, toJSON } = value as { constructor: unknown; toJSON?: unknown };
  if ((Class === Object || Class === Array) && !toJSON) return value;
  // An RPC stub claims every property, even the nameless one, and a call would go over the wire.
  if ("" in value) return value;
  if ("byteLength" in value) return `[Binary: ${value.byteLength} bytes]`;
  if ("bodyUsed" in value && "status" in value)
    return `HTTP ${value.status} ${read(value, "url")}`.trim();
  if (typeof toJSON === "function") return toJSON.call(value);
  if (value instanceof Error) {
    const fields: Fields = {};
    for (const name of ["name", "message", "stack", ...Object.keys(value)])
      fields[name] = read(value, name);
    return fields;
  }
  if (!("has" in value && Symbol.iterator in value)) return value;
  // Map, Set, Headers, URLSearchParams and FormData.
  const items: [string, unknown][] = [];
  for (const item of value as Iterable<[string, unknown]>) {
    items.push(item);
    if (items.length >= MAX_COLLECTION_SIZE) break;
  }
  return "get" in value ? Object.fromEntries(items) : items;
}
