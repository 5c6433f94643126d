import { uuid } from "./clock.js";

/** A version 4 UUID as Sentry spells it: 32 hex digits, less those of the groups that it skips. */
export function newId(skippedGroups = 0): string {
  try {
    // `join` gives a flat string. `replace` would not, and would halve the speed of `JSON.stringify`.
    return uuid().split("-").slice(skippedGroups).join("");
  } catch {
    // A Worker has no randomness at module scope. It has no network there either.
    return "";
  }
}

/** 16 hex digits. */
export function newSpanId(): string {
  return newId(3);
}
