export type Fields = Record<string, unknown>;

/** V8 copies any shorter part of a string. */
const SHORTEST_SLICE = 13;

export const UNREADABLE = "[Unreadable]";

/** Reads a property of a value that we do not own. A getter or a proxy trap may throw. */
export function read(source: unknown, key: string | number): unknown {
  try {
    return (source as Fields | null | undefined)?.[key];
  } catch {
    return UNREADABLE;
  }
}

/**
 * Copies a string into memory of its own. V8 keeps the whole of a string alive for as long as any
 * slice of it lives, and one slice halves the speed of `JSON.stringify`.
 */
export function detach(text: string): string {
  return text.length < SHORTEST_SLICE ? text : [text.slice(0, 1), text.slice(1)].join("");
}

/** An RPC call returns a thenable that is no Promise. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof read(value, "then") === "function";
}

/** An object as it is, and any other value under the key `value`. */
export function asFields(value: unknown): Fields {
  return value && typeof value === "object" && !Array.isArray(value)
    ? (value as Fields)
    : { value };
}
