// Frames and breadcrumbs are most of an event, and Kinglet made both: they are small and flat, and
// have no getters. So one check and a shallow clone stand in for the scrubbing copy.

import { isPlainText } from "../privacy/text.js";
import { byteLength } from "../support/cut.js";
import type { Fields } from "../support/read.js";
import { ENTRY_BYTES, isOrdinaryKey, isScalar, SCALAR_BYTES } from "./ordinary.js";

/** A breadcrumb as a scope keeps it. Its texts have not been scrubbed yet. */
export class KeptBreadcrumb {
  declare type: unknown;
  declare level: unknown;
  declare category: unknown;
  declare message: unknown;
  declare data: Fields | undefined;
  declare timestamp: unknown;
}

/** The names of those fields, and the JSON around them. */
const BREADCRUMB_BYTES = 80;

/** The size of each list that `markClean` made. */
const cleanLists = new WeakMap<object, number>();

/** Takes a list of flat objects that are scrubbed already. Nobody may change what it returns. */
export function markClean<Item extends object>(items: Item[]): Item[] {
  const json = JSON.stringify(items);
  // The round trip detaches its strings from the text that they were cut from.
  const list: Item[] = JSON.parse(json);
  cleanLists.set(list, byteLength(json));
  return list;
}

/** The most bytes that a value takes, if it is our own and needs no scrubbing. Else infinity. */
export function sizeIfClean(value: object, maxMessageLength: number): number {
  if (!(value instanceof KeptBreadcrumb)) return cleanLists.get(value) ?? Infinity;
  const { type, level, category, message, data, timestamp } = value;
  let bytes = sizeOf(category) + sizeOf(message, maxMessageLength) + sizeOf(timestamp);
  if (type !== undefined || level !== undefined) bytes += sizeOf(type) + sizeOf(level);
  for (const key in data) {
    const maxLength = key === "message" ? maxMessageLength : Infinity;
    bytes += isOrdinaryKey(key)
      ? key.length + ENTRY_BYTES + sizeOf(data[key], maxLength)
      : Infinity;
  }
  return BREADCRUMB_BYTES + bytes;
}

function sizeOf(value: unknown, maxLength = Infinity): number {
  if (typeof value !== "string") return isScalar(value) ? SCALAR_BYTES : Infinity;
  return value.length <= maxLength && isPlainText(value) ? value.length : Infinity;
}

/** For a value that `sizeIfClean` has cleared. Hooks may change the clone. */
export function cloneOf(value: object): object {
  if (Array.isArray(value)) return value.map((item) => ({ ...item }));
  const { type, level, category, message, data, timestamp } = value as KeptBreadcrumb;
  return { type, level, category, message, data: data && { ...data }, timestamp };
}
