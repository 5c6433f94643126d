import { FILTERED, isSecretKey, scrubAndCut } from "../privacy/secrets.js";
import { type Fields, read, UNREADABLE } from "../support/read.js";

/** Sentry cuts every longer string itself. */
const MAX_STRING_LENGTH = 8192;
const MAX_KEY_LENGTH = 200;
const MAX_COLLECTION_SIZE = 1000;
const SUMMARY_BYTES = 4096;
const SUMMARY_DEPTH = 2;

// What JSON spends at most. Counting high keeps the budget without serializing anything.
const SCALAR_BYTES = 26;
const ENTRY_BYTES = 4;

/** A character may take six bytes, so a string cut by this always leaves room for what follows. */
const BYTES_PER_CHARACTER = 8;

/** With less room than this, strings would be cut to nothing, so no further entry is begun. */
const LEAST_USEFUL_BYTES = 256;

/** A number this long may be a card number, and is checked as text. Epoch times stay below it. */
const LONG_NUMBER = 3e12;

const NOT_ONE_BYTE_IN_JSON = /[^ !#-[\]-~]/;

/**
 * Makes a scrubbed, JSON-safe copy of any value in one pass, and stops reading when its byte
 * budget is spent. A value that cannot be read spoils only itself.
 */
export class Copier {
  /** Whether the budget made it leave something out. */
  isTruncated = false;
  /**
   * Users' data shares the budget: a nested value takes at most half of what is left, and a list
   * keeps its start. Sentry's own lists end with what matters most, so they keep their end.
   */
  isUserData = true;

  #bytesLeft: number;
  #maxValueLength: number;
  #ancestors: unknown[] = [];

  constructor(bytes: number, maxValueLength = MAX_STRING_LENGTH) {
    this.#bytesLeft = bytes;
    this.#maxValueLength = maxValueLength;
  }

  /** `key` is the name that the value stands under. `reserve` bytes are left for later values. */
  copy(value: unknown, depth: number, key?: string, reserve = LEAST_USEFUL_BYTES): unknown {
    try {
      if (value && typeof value === "object") return this.#object(value, depth, key, reserve);
      if (typeof value === "function") return this.#text("[Function]");
      if (typeof value === "string") {
        const isMessage = key === "value" || key === "message";
        return this.#text(value, isMessage ? this.#maxValueLength : MAX_STRING_LENGTH);
      }
      if (typeof value === "bigint" || typeof value === "symbol") return this.#text(String(value));
      this.#bytesLeft -= SCALAR_BYTES;
      if (typeof value !== "number" || Math.abs(value) < LONG_NUMBER) return value;
      const text = this.#text(`${value}`);
      return Number.isFinite(+text) ? value : text;
    } catch {
      return this.#text(UNREADABLE);
    }
  }

  #text(value: string, limit = MAX_STRING_LENGTH): string {
    const room = Math.floor(this.#bytesLeft / BYTES_PER_CHARACTER);
    const text = scrubAndCut(value, Math.max(Math.min(limit, room), FILTERED.length));
    if (!NOT_ONE_BYTE_IN_JSON.test(text)) {
      this.#bytesLeft -= text.length + 2;
      return text;
    }
    // One lone surrogate makes Sentry refuse the whole event, and a cut can leave one.
    const wellFormed = text.toWellFormed();
    this.#bytesLeft -= new TextEncoder().encode(JSON.stringify(wellFormed)).length;
    return wellFormed;
  }

  #object(value: object, depth: number, key: string | undefined, reserve: number): unknown {
    if (this.#ancestors.includes(value)) return this.#text("[Circular]");
    const plain = toPlain(value);
    if (!plain || typeof plain !== "object") return this.copy(plain, 0);
    const isList = Array.isArray(plain);
    if (depth < 1) return this.#text(isList ? "[Array]" : "[Object]");

    const names = isList ? undefined : Object.keys(plain);
    if (plain instanceof Error) names?.unshift("name", "message", "stack");
    const { length } = names ?? (plain as unknown[]);
    const list: unknown[] = [];
    const fields: Fields = {};
    this.#ancestors.push(value);
    for (let index = 0; index < length; index++) {
      this.#bytesLeft -= ENTRY_BYTES;
      if (this.#bytesLeft < reserve) {
        this.isTruncated = true;
        break;
      }
      const childReserve = this.isUserData ? (this.#bytesLeft + reserve) / 2 : reserve;
      if (!names) {
        const item = read(plain, this.isUserData ? index : length - 1 - index);
        // Headers and entries often come as [name, value] pairs.
        const isSecret = length === 2 && typeof list[0] === "string" && isSecretKey(list[0]);
        list.push(this.copy(isSecret ? FILTERED : item, depth - 1, key, childReserve));
        continue;
      }
      const name = names[index] as string;
      let child = read(plain, name);
      if (child === undefined) continue;
      // Sentry wants every context to be an object, a secret one too.
      if (isSecretKey(name)) child = key === "contexts" ? { value: FILTERED } : FILTERED;
      fields[this.#text(name, MAX_KEY_LENGTH)] = this.copy(child, depth - 1, name, childReserve);
    }
    this.#ancestors.pop();
    this.#bytesLeft -= ENTRY_BYTES;
    return names ? fields : this.isUserData ? list : list.reverse();
  }
}

/** A string as it is, and any other value as a short, scrubbed line of JSON. */
export function summarize(value: unknown): string {
  if (typeof value === "string") return value;
  const copied = new Copier(SUMMARY_BYTES).copy(value, SUMMARY_DEPTH);
  return typeof copied === "string" ? copied : `${JSON.stringify(copied)}`;
}

/** Turns a built-in into what JSON can say of it, without consuming a stream or an iterator. */
function toPlain(value: object): unknown {
  // An RPC stub claims every property, even the nameless one, and a call would go over the wire.
  if ("" in value) return value;
  if ("byteLength" in value) return `[Binary: ${value.byteLength} bytes]`;
  if ("bodyUsed" in value && "status" in value)
    return `HTTP ${value.status} ${read(value, "url")}`.trim();
  if ("toJSON" in value && typeof value.toJSON === "function") return value.toJSON();
  if (!("has" in value && Symbol.iterator in value)) return value;
  // Map, Set, Headers, URLSearchParams and FormData.
  const items: [string, unknown][] = [];
  for (const item of value as Iterable<[string, unknown]>) {
    if (items.push(item) >= MAX_COLLECTION_SIZE) break;
  }
  return "get" in value ? Object.fromEntries(items) : items;
}
