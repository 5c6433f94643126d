// The reasons for which Kinglet itself drops an event.

import type { Event, EventHint } from "../event/types.js";
import { remember } from "../support/remember.js";
import type { Invocation } from "./invocation.js";
import type { Options } from "./options.js";

/** Half of the 50 subrequests that the free plan allows an invocation. */
const DEFAULT_MAX_EVENTS = 25;

/** The id under which this invocation has captured the value already. Else it notes `eventId`. */
export function findDuplicate(
  invocation: Invocation,
  { originalException: thrown, mechanism }: EventHint,
  eventId: string,
): string | undefined {
  if (!invocation.isSingle) return;
  invocation.captured ??= new Map();
  const firstId = invocation.captured.get(thrown);
  // Equal strings may be different faults, unless a wrapper sees one come by again.
  if (firstId && (typeof thrown === "object" || mechanism)) return firstId;
  remember(invocation.captured, thrown, eventId);
}

export function isSampledOut({ sampleRate = 1 }: Options): boolean {
  return Math.random() >= sampleRate;
}

export function isIgnored({ message, exception }: Event, { ignoreErrors }: Options): boolean {
  if (!ignoreErrors) return false;
  const { type, value } = exception?.values?.at(-1) ?? {};
  const texts = [message, value, type && `${type}: ${value}`];
  return ignoreErrors.some((pattern) => texts.some((text) => text && matches(text, pattern)));
}

/** `search`, unlike `test`, does not depend on where a global pattern last matched. */
export function matches(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0;
}

export function isOverCap(invocation: Invocation): boolean {
  if (!invocation.isSingle) return false;
  invocation.eventCount++;
  return invocation.eventCount > (invocation.options.maxEventsPerInvocation ?? DEFAULT_MAX_EVENTS);
}
