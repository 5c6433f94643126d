// Which parts of an object or a list are secret because of what stands beside them.

import { read } from "../support/read.js";
import { type AllowedKeys, isFieldName, isHarmless, isHeaderName, isSecretName } from "./names.js";

const LABELS = ["name", "key", "Name", "Key", "header", "field"];

const PROTOCOL_IDS = [
  "event_id",
  "trace_id",
  "span_id",
  "parent_span_id",
  "sentry.segment.id",
  "release",
];

/** Keys whose meaning depends on their neighbours. */
export const DEPENDENT_KEYS = ["value", "Value", "params", "code", "payload", "claims"];

export function isSecretField(
  source: object,
  key: string,
  value: unknown,
  allowed: AllowedKeys,
): boolean {
  if (!DEPENDENT_KEYS.includes(key)) return isSecretName(key, allowed) && !isHarmless(key, value);
  // The bound values on a failed query's error.
  if (key === "params") return Array.isArray(value) && typeof read(source, "query") === "string";
  // An OAuth code, as opposed to an error's.
  if (key === "code") return !!read(source, "grant_type");
  // The claims of a JWT, on the error that refuses one of them.
  if (key === "payload" || key === "claims") return !!read(source, "claim");
  return LABELS.some((label) => {
    const name = read(source, label);
    return typeof name === "string" && isSecretName(name, allowed) && !isHarmless(name, value);
  });
}

/** In a pair, a flat list of headers, a command's arguments or those of a console call. */
export function isSecretItem(list: unknown[], index: number, allowed: AllowedKeys): boolean {
  const label = read(list, index - 1);
  if (typeof label !== "string" || !isSecretName(label, allowed)) return false;
  const value = read(list, index);
  // As in console.error("Could not refresh the token:", error).
  if (isHarmless(label, value) || value instanceof Error) return false;
  if (/^--[\w-]+$|[:=] ?$/.test(label.slice(-100))) return true;
  const isPaired = index % 2 === 1 && (list.length === 2 || isHeaderName(label));
  return isPaired && /^[\w.-]+$/.test(label) && !isFieldName(label, value);
}

/** Ids that a server needs, and cursors: they only look like a card number or a token. */
export function isLookAlike(key: string | undefined, value: string): boolean {
  if (!key) return false;
  if (value.startsWith("eyJ"))
    return !value.includes(".") && isCursorName(key) && /^[\w+/=-]+$/.test(value);
  return PROTOCOL_IDS.includes(key) && /^[\da-f]{1,40}$/.test(value);
}

export function isCursorName(name: string): boolean {
  return /(?:cursor|after|before|next|(?:page|next|continuation).?token)\W*$/i.test(name);
}

export function isNumericId(id: unknown): boolean {
  return (typeof id === "string" || typeof id === "number") && /^\d{1,19}$/.test(`${id}`);
}
