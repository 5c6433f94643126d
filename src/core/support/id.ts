import { detach } from "./read.js";

/** A version 4 UUID as Sentry spells it: 32 hex digits. */
export function newId(): string {
  try {
    return crypto.randomUUID().split("-").join("");
  } catch {
    // A Worker has no randomness at module scope. It has no network there either.
    return "";
  }
}

/** A UUID's second half starts with 8, 9, a or b, so it is never taken for a card number. */
export function newSpanId(): string {
  return detach(newId().slice(16));
}
