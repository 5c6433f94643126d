import { DEPENDENT_KEYS, isLookAlike, isSecretField, isSecretItem } from "../privacy/fields.js";
import { type AllowedKeys, FILTERED, isSecretName } from "../privacy/names.js";
import { NEEDS_CARE, scrubAndCut } from "../privacy/text.js";
import { byteLength } from "../support/cut.js";
import { detach, type Fields, read, UNREADABLE } from "../support/read.js";
import { toPlain } from "./plain.js";

/** Sentry cuts every longer string itself. */
const MAX_STRING_LENGTH = 8192;
const MAX_KEY_LENGTH = 200;
const MAX_CACHED_KEY_LENGTH = 40;
const MAX_CACHED_TEXT_LENGTH = 100;
const MAX_CACHED = 500;
const WIDE_OBJECT = 64;
const UNLIMITED_BYTES = 1e9;
const SUMMARY_BYTES = 4096;
const SUMMARY_DEPTH = 2;

// What JSON spends at most. Counting high keeps the budget without serializing anything.
const SCALAR_BYTES = 26;
const ENTRY_BYTES = 6;

/** A character may take six bytes, so a string cut by this always leaves room for what follows. */
const BYTES_PER_CHARACTER = 8;

/** With less room than this, strings would be cut to nothing, so no further entry is begun. */
const LEAST_USEFUL_BYTES = 256;

/** A number this long may be a card number, and is checked as text. */
const LONG_NUMBER = 1e13;

/** Keys that are known to need no scrubbing and no escaping. The same few make up most events. */
const ordinaryKeys = new Set<string>();

/** The same for short values: levels, categories, names, and messages that recur. */
const ordinaryTexts = new Set<string>();

/** The size of each list that `prepareList` made. */
const preparedLists = new WeakMap<object, number>();

export interface CopyOptions {
  /** The longest exception value or message. Default 8192, which is Sentry's own limit. */
  maxValueLength?: number;
  /** Names that look secret but are not. A value with a secret's shape is still replaced. */
  allowedKeys?: readonly string[];
}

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
  bytesLeft: number;

  #maxValueLength: number;
  #allowed: AllowedKeys;
  #ancestors: unknown[] = [];

  constructor(
    bytes: number,
    { maxValueLength = MAX_STRING_LENGTH, allowedKeys }: CopyOptions = {},
  ) {
    this.#allowed = allowedKeys;
    this.bytesLeft = bytes;
    this.#maxValueLength = maxValueLength;
  }

  /** `key` is the name that the value stands under. `reserve` bytes are left for later values. */
  copy(value: unknown, depth: number, key?: string, reserve = LEAST_USEFUL_BYTES): unknown {
    if (typeof value === "string") {
      const isProse = key === "value" || key === "message";
      return this.#text(value, isProse ? this.#maxValueLength : MAX_STRING_LENGTH, key);
    }
    if (value && typeof value === "object") {
      if (this.#ancestors.includes(value)) return this.#text("[Circular]");
      this.#ancestors.push(value);
      try {
        return this.#object(toPlain(value, depth > 0), depth, key, reserve);
      } catch {
        return this.#text(UNREADABLE);
      } finally {
        this.#ancestors.pop();
      }
    }
    if (typeof value === "function") return this.#text("[Function]");
    if (typeof value === "bigint" || typeof value === "symbol") return this.#text(String(value));
    this.bytesLeft -= SCALAR_BYTES;
    if (typeof value !== "number" || Math.abs(value) < LONG_NUMBER) return value;
    const text = this.#text(`${value}`);
    return Number.isFinite(+text) ? value : text;
  }

  #text(value: string, maxLength = MAX_STRING_LENGTH, key?: string): string {
    const room = Math.floor(this.bytesLeft / BYTES_PER_CHARACTER);
    const limit = Math.max(Math.min(maxLength, room), FILTERED.length);
    const fits = value.length <= limit;
    if (fits && (isKnownText(value) || isLookAlike(key, value))) {
      this.bytesLeft -= value.length;
      return value;
    }
    const isPlain = fits && !NEEDS_CARE.test(value);
    // One lone surrogate makes Sentry refuse the whole event, and a cut can leave one.
    const text = isPlain ? value : scrubAndCut(value, limit, this.#allowed).toWellFormed();
    const bytes = isPlain ? text.length : byteLength(JSON.stringify(text)) - 2;
    this.bytesLeft -= bytes;
    const isOrdinary = isPlain || (text === value && bytes === text.length && !this.#allowed);
    if (isOrdinary && bytes <= MAX_CACHED_TEXT_LENGTH) note(ordinaryTexts, detach(text));
    return text;
  }

  #object(plain: unknown, depth: number, key: string | undefined, reserve: number): unknown {
    if (!plain || typeof plain !== "object") return this.copy(plain, 0);
    const isList = Array.isArray(plain);
    if (depth < 1) return this.#text(isList ? "[Array]" : "[Object]");
    return isList
      ? this.#list(plain, depth, key, reserve)
      : this.#fields(plain, depth, key, reserve);
  }

  #list(source: unknown[], depth: number, key: string | undefined, reserve: number): unknown[] {
    const size = preparedLists.get(source) ?? Infinity;
    if (this.bytesLeft - size > reserve) {
      this.bytesLeft -= size;
      return source.map((item) => ({ ...(item as object) }));
    }
    const { length } = source;
    const list: unknown[] = [];
    for (let index = 0; index < length && this.#beginEntry(reserve); index++) {
      const position = this.isUserData ? index : length - 1 - index;
      // A fingerprint such as ["auth", "timeout"] is no pair.
      const isSecret = key !== "fingerprint" && isSecretItem(source, position, this.#allowed);
      const item = isSecret ? FILTERED : read(source, position);
      list.push(this.copy(item, depth - 1, undefined, this.#share(reserve)));
    }
    return this.isUserData ? list : list.reverse();
  }

  #fields(source: object, depth: number, key: string | undefined, reserve: number): Fields {
    let fields: Fields = {};
    let width = 0;
    for (let name in source) {
      // workerd's objects inherit enumerable getters, and some of those have effects.
      let child = Object.hasOwn(source, name) ? read(source, name) : undefined;
      // A key that is skipped has cost time too, so it costs budget.
      if (!this.#beginEntry(reserve)) break;
      if (child === undefined) continue;
      // V8 grows an object by copying it, unless it has no prototype.
      if (++width === WIDE_OBJECT) fields = Object.assign(Object.create(null), fields);
      if (ordinaryKeys.has(name)) {
        this.bytesLeft -= name.length;
      } else {
        // Sentry wants every context to be an object, a secret one too.
        const filtered = key === "contexts" ? { value: FILTERED } : FILTERED;
        if (isSecretField(source, name, child, this.#allowed)) child = filtered;
        name = this.#text(name, MAX_KEY_LENGTH);
        noteIfOrdinary(name);
      }
      fields[name] = this.copy(child, depth - 1, name, this.#share(reserve));
    }
    return fields;
  }

  #beginEntry(reserve: number): boolean {
    this.bytesLeft -= ENTRY_BYTES;
    if (this.bytesLeft < reserve) this.isTruncated = true;
    return this.bytesLeft >= reserve;
  }

  #share(reserve: number): number {
    return this.isUserData ? Math.ceil((this.bytesLeft + reserve) / 2) : reserve;
  }
}

function isKnownText(text: string): boolean {
  return text.length <= MAX_CACHED_TEXT_LENGTH && ordinaryTexts.has(text);
}

function noteIfOrdinary(key: string): void {
  if (key.length >= MAX_CACHED_KEY_LENGTH || DEPENDENT_KEYS.includes(key)) return;
  if (ordinaryTexts.has(key) && !isSecretName(key)) note(ordinaryKeys, key);
}

function note(known: Set<string>, text: string): void {
  if (known.size >= MAX_CACHED) known.clear();
  known.add(text);
}

/** Scrubs a list of flat objects once, so that every later copy of it is a plain clone. */
export function prepareList<Item extends object>(items: Item[]): Item[] {
  const copier = new Copier(UNLIMITED_BYTES);
  // The round trip detaches its strings from the text that they were cut from.
  const prepared: Item[] = JSON.parse(JSON.stringify(copier.copy(items, 2)));
  preparedLists.set(prepared, UNLIMITED_BYTES - copier.bytesLeft);
  return prepared;
}

/** A string as it is, and any other value as a short, scrubbed line of JSON. */
export function summarize(value: unknown, options?: CopyOptions): string {
  if (typeof value === "string") return value;
  const copied = new Copier(SUMMARY_BYTES, { allowedKeys: options?.allowedKeys }).copy(
    value,
    SUMMARY_DEPTH,
  );
  return typeof copied === "string" ? copied : `${JSON.stringify(copied)}`;
}
