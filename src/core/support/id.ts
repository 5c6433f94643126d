import { uuid } from "./clock.js";

/** A version 4 UUID as Sentry spells it: 32 hex digits. */
export function newId(): string {
  return randomGroups().join("");
}

/** 16 hex digits. */
export function newSpanId(): string {
  return randomGroups().slice(3).join("");
}

function randomGroups(): string[] {
  try {
    return uuid().split("-");
  } catch {
    // A Worker has no randomness at module scope. It has no network there either.
    return [];
  }
}
