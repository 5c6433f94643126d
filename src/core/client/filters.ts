// The reasons for which Kinglet itself drops an event.

import type { Event } from "../event/types.js";
import { random } from "../support/clock.js";
import { read } from "../support/read.js";
import { remember } from "../support/remember.js";
import type { Delivery } from "../transport/types.js";
import type { Captured } from "./capture.js";
import type { Invocation, NotedCapture } from "./invocation.js";
import type { Options } from "./options.js";

/** An earlier capture of the same thrown value in this invocation. */
export function findEarlier(
  { captured }: Invocation,
  { event, original, hint }: Captured,
): NotedCapture | undefined {
  // Equal strings may be different faults, unless a wrapper sees one come by again.
  const isSameFault = typeof original === "object" || read(hint, "mechanism");
  return !event && isSameFault ? captured?.get(original) : undefined;
}

export function noteCapture(
  invocation: Invocation,
  { event, original }: Captured,
  noted: NotedCapture,
): void {
  if (event || !invocation.isSingle) return;
  invocation.captured ??= new Map();
  remember(invocation.captured, original, noted);
}

/** An error that found no room, or no DSN, gets another chance when it comes by again. */
export function wasHeard(delivery?: Delivery): boolean {
  return delivery?.reason !== "queue_overflow" && delivery?.reason !== "disabled";
}

export function isSampledOut({ event }: Captured, sampleRate: number): boolean {
  return read(event, "type") !== "feedback" && random() >= sampleRate;
}

export function isUnwanted(event: Event, thrown: unknown, options: Options): boolean {
  return isIgnored(event, thrown, options.ignoreErrors ?? []) || isFromUnwantedFile(event, options);
}

/** Matches the text as the application wrote it, before any scrubbing, as Sentry's own SDKs do. */
function isIgnored(
  { message, exception }: Event,
  thrown: unknown,
  ignoreErrors: (string | RegExp)[],
): boolean {
  const { type, value } = exception?.values?.at(-1) ?? {};
  // The title may have another type and text than the error itself.
  const [ownName, ownMessage] = [read(thrown, "name"), read(thrown, "message")];
  const texts = [message, value, value && `${type}: ${value}`, ownMessage];
  if (typeof ownName === "string" && typeof ownMessage === "string")
    texts.push(`${ownName}: ${ownMessage}`);
  return ignoreErrors.some((pattern) =>
    texts.some((text) => text && typeof text === "string" && matches(text, pattern)),
  );
}

/** Goes by the file of the frame that threw. An event with no frames passes. */
function isFromUnwantedFile({ exception }: Event, { allowUrls, denyUrls }: Options): boolean {
  const file = exception?.values
    ?.at(-1)
    ?.stacktrace?.frames?.findLast(({ lineno }) => lineno)?.filename;
  if (!file) return false;
  const isAllowed = !allowUrls?.length || allowUrls.some((pattern) => matches(file, pattern));
  return !isAllowed || !!denyUrls?.some((pattern) => matches(file, pattern));
}

/** `search`, unlike `test`, does not depend on where a global pattern last matched. */
export function matches(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0;
}
