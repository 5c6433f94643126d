// Nearly all keys and texts hold no secret and need no escaping. This finds that out cheaply.

import { DEPENDENT_KEYS, isLookAlike } from "../privacy/fields.js";
import { isSecretName } from "../privacy/names.js";
import { isPlainText, scrubText } from "../privacy/text.js";
import { detach } from "../support/read.js";

/** All but the characters that take one byte in JSON. */
const NEEDS_ESCAPE = /[^ !#-[\]-~]/;

// What JSON spends at most. Counting high keeps a budget without serializing anything.
export const SCALAR_BYTES = 26;
export const ENTRY_BYTES = 6;

/** A number this long may be a card number. */
const LONG_NUMBER = 1e13;

const MAX_KEY_LENGTH = 40;
/** Enough for a browser's user agent. */
const MAX_TEXT_LENGTH = 200;
const MAX_KNOWN = 500;

/** Known from the start, so that an isolate's first event has less to learn. */
export const PROTOCOL_KEYS = [
  "values type mechanism handled exception_id parent_id source stacktrace frames",
  "method url headers accept user-agent cf-ray",
  "trace trace_id span_id runtime name cloudflare handler ray_id colo id",
].flatMap((keys) => keys.split(" "));

const knownKeys = new Set(PROTOCOL_KEYS);
/** Those that it took the rules to clear. URLs, paths and ids tend to recur. */
const knownTexts = new Set<string>();

/** Whether a value that is no text may leave as it is. */
export function isScalar(value: unknown): boolean {
  if (typeof value === "number") return value < LONG_NUMBER && value > -LONG_NUMBER;
  return value === undefined || value === null || typeof value === "boolean";
}

/** Whether a text may leave as it is, at a byte a character. False does not prove a secret. */
export function isOrdinaryText(text: string, key?: string): boolean {
  return isPlainText(text) || knownTexts.has(text) || isLookAlike(key, text) || isCleared(text);
}

function isCleared(text: string): boolean {
  const isCandidate = text.length <= MAX_TEXT_LENGTH && !NEEDS_ESCAPE.test(text);
  return isCandidate && scrubText(text) === text && learn(knownTexts, detach(text));
}

/** Whether a key may leave as it is, and never makes its value a secret. */
export function isOrdinaryKey(key: string): boolean {
  if (knownKeys.has(key)) return true;
  if (key.length >= MAX_KEY_LENGTH || DEPENDENT_KEYS.includes(key)) return false;
  return !isSecretName(key) && isOrdinaryText(key) && learn(knownKeys, key);
}

function learn(known: Set<string>, text: string): true {
  if (known.size >= MAX_KNOWN) known.clear();
  known.add(text);
  return true;
}
