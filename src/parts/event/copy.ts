import {
  BYTES_PER_CHARACTER,
  ENTRY_BYTES,
  LEAST_USEFUL_BYTES,
  MAX_STRING_LENGTH,
  SCALAR_BYTES,
  SUMMARY_BYTES,
  SUMMARY_DEPTH,
} from "../../kernel/event/budget.js";
import { cleanLists } from "../../kernel/event/clean-lists.js";
import { toPlain } from "../../kernel/event/plain.js";
import type { Options } from "../../kernel/options.js";
import { isLookAlike, isSecretField, isSecretItem } from "../../privacy/fields.js";
import { FILTERED } from "../../privacy/filtered.js";
import type { AllowedKeys } from "../../privacy/names.js";
import { isPlainText, scrubAndCut } from "../../privacy/text.js";
import { byteLength } from "../../support/cut.js";
import { detach, type Fields, read, UNREADABLE } from "../../support/read.js";
import { MAX_KEY_LENGTH } from "./field-limits.js";
import { isOrdinaryKey, isScalar } from "./ordinary.js";
import { sizeIfClean } from "./own-data.js";

const WIDE_OBJECT = 64;

export type CopyOptions = Pick<Options, "maxValueLength" | "allowedKeys">;

/**
 * Makes a scrubbed, JSON-safe copy of any value in one pass, and stops reading when its byte
 * budget is spent. A value that cannot be read spoils only itself. A clean list is shared.
 * @internal
 */
export class Copier {
  /** Whether the budget made it leave something out. */
  isTruncated = false;
  /**
   * Users' data shares the budget: a nested value takes at most half of what is left, and a list
   * keeps its start. Sentry's own lists end with what matters most, so they keep their end.
   */
  isUserData = true;
  maxTextLength = MAX_STRING_LENGTH;
  declare bytesLeft: number;

  declare private maxProseLength: number;
  declare private exempted: AllowedKeys;
  private ancestors: unknown[] = [];

  constructor(
    bytes: number,
    { maxValueLength = MAX_STRING_LENGTH, allowedKeys }: CopyOptions = {},
  ) {
    this.exempted = allowedKeys;
    this.bytesLeft = bytes;
    this.maxProseLength = maxValueLength;
  }

  /** `key` is the name that the value stands under. `reserve` bytes are left for later values. */
  copy(value: unknown, depth: number, key?: string, reserve = LEAST_USEFUL_BYTES): unknown {
    if (typeof value === "string") {
      const isProse = key === "value" || key === "message";
      return this.copyText(value, isProse ? this.maxProseLength : this.maxTextLength, key);
    }
    if (isScalar(value)) {
      this.bytesLeft -= SCALAR_BYTES;
      return value;
    }
    if (typeof value !== "object") return this.copyOddity(value);
    if (this.ancestors.includes(value)) return this.copyText("[Circular]");
    this.ancestors.push(value);
    let copied: unknown;
    try {
      copied = this.copyObject(value as object, depth, key, reserve);
    } catch {
      copied = this.copyText(UNREADABLE);
    }
    this.ancestors.pop();
    return copied;
  }

  /** A function, a symbol, or a number so long that it is checked as text. */
  private copyOddity(value: unknown): unknown {
    const text = this.copyText(typeof value === "function" ? "[Function]" : String(value));
    if (typeof value !== "number" || !Number.isFinite(+text)) return text;
    return value;
  }

  private copyText(value: string, maxLength = MAX_STRING_LENGTH, key?: string): string {
    const { length } = value;
    const fits = length <= maxLength && length * BYTES_PER_CHARACTER <= this.bytesLeft;
    if (!fits || !isPlainText(value)) return this.scrubText(value, maxLength, key);
    this.bytesLeft -= length;
    return detach(value);
  }

  private scrubText(value: string, maxLength: number, key?: string): string {
    const room = Math.floor(this.bytesLeft / BYTES_PER_CHARACTER);
    const limit = Math.max(Math.min(maxLength, room), FILTERED.length);
    const isKept = value.length <= limit && isLookAlike(key, value);
    // One lone surrogate makes Sentry refuse the whole event, and a cut can leave one.
    const text = isKept ? value : scrubAndCut(value, limit, this.exempted).toWellFormed();
    this.bytesLeft -= byteLength(JSON.stringify(text)) - 2;
    return detach(text);
  }

  private copyObject(
    value: object,
    depth: number,
    key: string | undefined,
    reserve: number,
  ): unknown {
    const size = cleanLists.get(value);
    if (size && depth > 1 && this.bytesLeft - size >= reserve) {
      this.bytesLeft -= size;
      return value;
    }
    const { constructor: Class, toJSON } = value as Fields;
    const isPlain = (Class === Object || Class === Array) && !toJSON;
    const plain = isPlain ? value : toPlain(value, toJSON, depth > 0);
    if (!plain || typeof plain !== "object" || depth < 1) return this.copyLeaf(plain);
    return Array.isArray(plain)
      ? this.copyList(plain, depth, key, reserve)
      : this.copyFields(plain, depth, key, reserve);
  }

  /** What an object has turned into, or its kind if it lies too deep. */
  private copyLeaf(value: unknown): unknown {
    if (!value || typeof value !== "object") return this.copy(value, 0);
    return this.copyText(Array.isArray(value) ? "[Array]" : "[Object]");
  }

  private copyList(
    source: unknown[],
    depth: number,
    key: string | undefined,
    reserve: number,
  ): unknown[] {
    const { length } = source;
    // A fingerprint such as ["auth", "timeout"] is no pair.
    const mayHavePairs = key !== "fingerprint";
    const list: unknown[] = [];
    for (let index = 0; index < length; index++) {
      const position = this.isUserData ? index : length - 1 - index;
      const item = read(source, position);
      const cleanSize = sizeIfClean(item, this.maxProseLength);
      if (!this.beginEntry(reserve, cleanSize)) break;
      if (cleanSize) {
        list.push(item);
        continue;
      }
      const isLabelled = mayHavePairs && typeof read(source, position - 1) === "string";
      const isSecret = isLabelled && isSecretItem(source, position, this.exempted);
      list.push(this.copy(isSecret ? FILTERED : item, depth - 1, undefined, this.shareOf(reserve)));
    }
    return this.isUserData ? list : list.reverse();
  }

  private copyFields(
    source: object,
    depth: number,
    key: string | undefined,
    reserve: number,
  ): Fields {
    let fields: Fields = {};
    let width = 0;
    for (let name in source) {
      // workerd's objects inherit enumerable getters, and some of those have effects.
      let child = Object.hasOwn(source, name) ? read(source, name) : undefined;
      // A key that is skipped has cost time too, so it costs budget.
      if (!this.beginEntry(reserve)) break;
      if (child === undefined) continue;
      // V8 grows an object by copying it, unless it has no prototype.
      if (++width === WIDE_OBJECT) fields = Object.assign(Object.create(null), fields);
      if (isOrdinaryKey(name)) {
        this.bytesLeft -= name.length;
      } else {
        // Sentry wants every context to be an object, a secret one too.
        if (isSecretField(source, name, child, this.exempted))
          child = key === "contexts" ? { value: FILTERED } : FILTERED;
        name = this.copyText(name, MAX_KEY_LENGTH);
      }
      fields[name] = this.copy(child, depth - 1, name, this.shareOf(reserve));
    }
    return fields;
  }

  private beginEntry(reserve: number, bytes = ENTRY_BYTES): boolean {
    this.bytesLeft -= bytes;
    if (this.bytesLeft < reserve) this.isTruncated = true;
    return this.bytesLeft >= reserve;
  }

  private shareOf(reserve: number): number {
    return this.isUserData ? Math.ceil((this.bytesLeft + reserve) / 2) : reserve;
  }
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
