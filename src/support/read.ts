export type Fields = Record<string, unknown>;

export const UNREADABLE = "[Unreadable]";

/** Reads a property of a value that we do not own. A getter or a proxy trap may throw. */
export function read(source: unknown, key: string | number): unknown {
  try {
    return (source as Fields | null | undefined)?.[key];
  } catch {
    return UNREADABLE;
  }
}

/** Copies a string. V8 keeps the whole of a string alive for as long as any slice of it lives. */
export function detach(text: string): string {
  return ` ${text}`.slice(1);
}
