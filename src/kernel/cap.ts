// Each request to ingest is one of the application's subrequests, so an invocation has only so many.

import { now } from "../support/clock.js";

/** Half of the 50 subrequests that the smallest plans allow an invocation. */
export const DEFAULT_MAX_EVENTS = 25;
const REFILL_MS = 5000;

/**
 * How far each kind of error may overdraw the cap. One that fails a request has room even after a
 * flood in the background. Only the one that ends the invocation cannot recur, and always has room.
 */
export const UNHANDLED_OVERDRAFT = 10;
export const FAILED_REQUEST_OVERDRAFT = 11;
export const FATAL_OVERDRAFT = Infinity;

/**
 * Invocations that have one subrequest limit share one of these.
 * @internal
 */
export interface Cap {
  spent: number;
  /** Epoch milliseconds. */
  refilledAt: number;
}

export function newCap(): Cap {
  return { spent: 0, refilledAt: 0 };
}

/** What is left of `limit`. Every 5 s `refill` come back, and any overdraft with them. */
export function roomIn(cap: Cap, limit: number, refill: number): number {
  const time = now();
  if (!cap.spent) cap.refilledAt = time;
  const periods = Math.floor((time - cap.refilledAt) / REFILL_MS);
  if (periods > 0) {
    cap.spent = Math.max(Math.min(cap.spent, limit) - periods * refill, 0);
    cap.refilledAt = time;
  }
  return limit - cap.spent;
}
