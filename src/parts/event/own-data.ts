// Breadcrumbs are much of an event, and Kinglet made them: they are small and flat, and have no
// getters. So one check stands in for the scrubbing copy, and for conforming.

import { ENTRY_BYTES, SCALAR_BYTES } from "../../kernel/event/budget.js";
import { isPlainText } from "../../privacy/text.js";
import type { Fields } from "../../support/read.js";
import { BREADCRUMB_DATA_BYTES, BREADCRUMB_TEXTS, LEVELS } from "./field-limits.js";
import { isOrdinaryKey, isScalar } from "./ordinary.js";

/** A breadcrumb as a scope keeps it: small and flat, with no getter. It is not scrubbed yet. */
export class KeptBreadcrumb {
  declare type: unknown;
  declare level: unknown;
  declare category: unknown;
  declare message: unknown;
  declare data: Fields | undefined;
  declare timestamp: unknown;
}

/** The names of its fields, the JSON around them, the level and the time. */
const BREADCRUMB_BYTES = 110;

/** The most bytes that a breadcrumb takes, if it may leave as it is. */
export function sizeIfClean(item: unknown, maxMessageLength: number): number | undefined {
  if (!(item instanceof KeptBreadcrumb)) return;
  const { type, level, category, message, data, timestamp } = item;
  const size =
    BREADCRUMB_BYTES +
    sizeOfText(type, BREADCRUMB_TEXTS.type) +
    sizeOfText(category, BREADCRUMB_TEXTS.category) +
    sizeOfText(message, Math.min(maxMessageLength, BREADCRUMB_TEXTS.message)) +
    sizeOfData(data, maxMessageLength);
  const hasKnownLevel = level === undefined || LEVELS.includes(level);
  return size < Infinity && hasKnownLevel && isScalar(timestamp) ? size : undefined;
}

/** Infinity for what needs scrubbing, cutting or converting. */
function sizeOfText(value: unknown, maxLength: number): number {
  if (value === undefined) return 0;
  const isClean = typeof value === "string" && value.length <= maxLength && isPlainText(value);
  return isClean ? value.length : Infinity;
}

function sizeOfData(data: Fields | undefined, maxMessageLength: number): number {
  let bytes = 0;
  for (const key in data) {
    if (!isOrdinaryKey(key)) return Infinity;
    const value = data[key];
    const maxLength = key === "message" ? maxMessageLength : Infinity;
    bytes +=
      key.length + ENTRY_BYTES + (isScalar(value) ? SCALAR_BYTES : sizeOfText(value, maxLength));
  }
  return bytes < BREADCRUMB_DATA_BYTES ? bytes : Infinity;
}
