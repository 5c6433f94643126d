// Each request to ingest is one of the application's subrequests, so an invocation has only so many.

import { now } from "../support/clock.js";
import type { Invocation } from "./invocation.js";

/** Half of the 50 subrequests that the free plan allows an invocation. */
const DEFAULT_MAX_EVENTS = 25;
const REFILL_MS = 5000;

/** How far each kind of item may overdraw the allowance. */
export const OVERDRAFT = { handled: 0, unhandled: 10, fatal: Infinity };

/**
 * Plain data, so that invocations which have one subrequest limit can have one of these.
 * @internal
 */
export interface Allowance {
  spent: number;
  /** Epoch milliseconds. */
  refilledAt: number;
}

export function allowanceOf(invocation: Invocation): Allowance {
  invocation.allowance ??= { spent: 0, refilledAt: 0 };
  return invocation.allowance;
}

/** Gives back `count` for every 5 s that have passed, and any overdraft with them. */
export function refill(allowance: Allowance, cap: number, count: number): Allowance {
  const time = now();
  const periods = Math.floor((time - allowance.refilledAt) / REFILL_MS);
  if (periods > 0) {
    allowance.spent = Math.max(Math.min(allowance.spent, cap) - periods * count, 0);
    allowance.refilledAt = time;
  }
  return allowance;
}

/** Takes one subrequest if there is room. */
export function spend(invocation: Invocation, overdraft: number): boolean {
  if (!invocation.isSingle) return true;
  const cap = invocation.options.maxEventsPerInvocation ?? DEFAULT_MAX_EVENTS;
  const allowance = allowanceOf(invocation);
  if (allowance.spent) refill(allowance, cap, 1);
  else allowance.refilledAt = now();
  if (allowance.spent >= cap + overdraft) return false;
  allowance.spent++;
  return true;
}
