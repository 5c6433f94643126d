import { detach } from "../support/read.js";
import { remember } from "../support/remember.js";
import type { Delivery } from "./transport/types.js";

/** A thrown string is known by its start. */
const MAX_KEY_LENGTH = 1024;

/**
 * Blank until the value is captured.
 * @internal
 */
export interface Note {
  eventId?: string;
  /** Absent until the capture has returned, since its own hooks may capture the value again. */
  delivery?: Promise<Delivery>;
}

/**
 * What an invocation has captured, so that one thrown value is one event. It keeps no error alive.
 * @internal
 */
export interface Captures {
  byObject?: WeakMap<object, Note>;
  byText?: Map<string, Note>;
}

export function noteOn(captures: Captures, thrown: unknown): Note {
  const isObject = Object(thrown) === thrown;
  captures.byObject ??= new WeakMap();
  captures.byText ??= new Map();
  const notes = (isObject ? captures.byObject : captures.byText) as Map<unknown, Note>;
  const key = isObject ? thrown : detach(String(thrown).slice(0, MAX_KEY_LENGTH));
  return notes.get(key) ?? remember(notes, key, {});
}

/** An error that found no room, or no DSN, gets another chance when it comes by again. */
export function wasHeard(delivery?: Delivery): boolean {
  return delivery?.reason !== "queue_overflow" && delivery?.reason !== "disabled";
}
