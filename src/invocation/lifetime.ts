// An invocation has finished when its handler and all of its background work have.

import type { HostedInvocation } from "./types.js";

/** Counts a piece of work as under way until `release` is called for it. */
export function hold(invocation: HostedInvocation): void {
  invocation.holds = (invocation.holds ?? 0) + 1;
}

export function release(invocation: HostedInvocation): void {
  invocation.holds = (invocation.holds ?? 0) - 1;
  const listeners = invocation.finishListeners;
  if (invocation.holds || !listeners) return;
  invocation.finishListeners = undefined;
  for (const listener of listeners) listener();
}

/**
 * Calls `listener` once, when no work is under way any more, and while `waitUntil` is still
 * honoured. If there is none now, that is after the code that is running. It must not throw.
 */
export function whenFinished(invocation: HostedInvocation, listener: () => void): void {
  invocation.finishListeners ??= [];
  invocation.finishListeners.push(listener);
  if (invocation.holds) return;
  hold(invocation);
  queueMicrotask(() => release(invocation));
}
