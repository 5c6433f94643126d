import { random, uuid } from "./clock.js";

/** A version 4 UUID as Sentry spells it: 32 hex digits. */
export function newId(): string {
  try {
    return uuid().split("-").join("");
  } catch {
    // A Worker has no randomness at module scope. It has no network there either.
    return "";
  }
}

const HEX_DIGITS = "0123456789abcdef";

/** It need only be unique within its trace, and `Math.random` costs a tenth of a UUID. */
export function newSpanId(): string {
  const codes: number[] = [];
  for (let index = 0; index < 16; index++) {
    codes.push(HEX_DIGITS.charCodeAt(random() * 16));
  }
  return String.fromCharCode(...codes);
}
