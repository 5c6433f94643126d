// Nearly all keys and numbers hold no secret and need no escaping. This finds that out cheaply.

import { DEPENDENT_KEYS } from "../../privacy/fields.js";
import { isSecretName } from "../../privacy/names.js";
import { ANY_SIGN, scrubText } from "../../privacy/text.js";

/** A number this long may be a card number. */
const LONG_NUMBER = 1e13;

const MAX_KEY_LENGTH = 40;
const MAX_KNOWN_KEYS = 500;

/** Each has a sign of a secret, so an isolate's first event would take the rules to clear it. */
export const PROTOCOL_KEYS = ["code_file", "status_code", "statusCode"];

const knownKeys = new Set(PROTOCOL_KEYS);

/** Whether a value that is no text may leave as it is. */
export function isScalar(value: unknown): boolean {
  if (typeof value === "number") return value < LONG_NUMBER && value > -LONG_NUMBER;
  return value === undefined || value === null || typeof value === "boolean";
}

/** Whether a key may leave as it is, and never makes its value a secret. */
export function isOrdinaryKey(key: string): boolean {
  return knownKeys.has(key) || learnKey(key);
}

function learnKey(key: string): boolean {
  if (key.length >= MAX_KEY_LENGTH || DEPENDENT_KEYS.includes(key)) return false;
  if (ANY_SIGN.test(key) && !onlyLooksSecret(key)) return false;
  if (knownKeys.size < MAX_KNOWN_KEYS) knownKeys.add(key);
  return true;
}

/** As `status_code` does. */
function onlyLooksSecret(key: string): boolean {
  return /^[\w.-]+$/.test(key) && !isSecretName(key) && scrubText(key) === key;
}
