import type { Options } from "../../kernel/options.js";
import type { Scope } from "../../kernel/scope.js";
import { Copier, summarize } from "../../parts/event/copy.js";
import { environmentOf, repairName } from "../../parts/event/names.js";
import { isNumericId } from "../../privacy/fields.js";
import { scrubAndCut } from "../../privacy/text.js";
import { byteLength } from "../../support/cut.js";
import { detach, type Fields, read } from "../../support/read.js";
import { SDK_NAME, SDK_VERSION } from "../../support/sdk.js";
import { warn } from "../../support/warn.js";
import type { Attributes } from "../../wrapper/signal-options.js";

const MAX_ATTRIBUTES = 128;
export const MAX_TEXT_BYTES = 8192;
const MAX_LIST_LENGTH = 64;
/** For one item, in bytes. */
const MAX_SIZE = 16_384;
/** What a number and the JSON around a value take. */
const ENTRY_SIZE = 40;
/** A copier keeps a string whole while it has eight times the room for it. */
const COPY_BYTES = 16 * MAX_SIZE;

/** A bounded snapshot of an item's attributes. Scrubbing waits until the item is sent. @internal */
export class AttributeSet {
  byKey: Attributes = {};
  /** About the bytes that they will take. */
  byteSize = 0;
  private entryCount = 0;

  set(key: string, given: unknown): void {
    const value = snapshot(given);
    if (this.byKey[key] !== undefined) {
      this.byteSize -= sizeOf(key, this.byKey[key]);
      this.entryCount--;
      delete this.byKey[key];
    }
    if (value === undefined) return;
    const size = sizeOf(key, value);
    if (this.entryCount >= MAX_ATTRIBUTES || this.byteSize + size > MAX_SIZE) {
      warn("Attributes were dropped: an item takes 128, and 16 kB of them");
      return;
    }
    this.byKey[key] = value;
    this.byteSize += size;
    this.entryCount++;
  }

  setAll(given: Attributes | undefined): this {
    let visits = 0;
    try {
      for (const key in given) {
        // One more than fits, so that the warning is given.
        if (visits++ > MAX_ATTRIBUTES) break;
        this.set(key, read(given, key));
      }
    } catch (error) {
      warn("Attributes were dropped", error);
    }
    return this;
  }

  /** Adds the user and the attributes of a scope and its ancestors, beneath the item's own. */
  inherit(scope: Scope): this {
    let hasUser = false;
    for (let each: Scope | undefined = scope; each; each = each.parent) {
      const { attributes, user } = each.data;
      attributes?.forEach((value, key) => {
        this.setDefault(key, value);
      });
      if (hasUser || user === undefined) continue;
      hasUser = true;
      this.setDefault("user.id", read(user, "id"));
      this.setDefault("user.email", read(user, "email"));
      this.setDefault("user.name", read(user, "username"));
    }
    return this;
  }

  private setDefault(key: string, value: unknown): void {
    if (this.byKey[key] === undefined) this.set(key, value);
  }
}

/** A bounded copy. A slice would keep the whole of the application's string alive. */
export function snapshotText(text: string, maxBytes = MAX_TEXT_BYTES): string {
  const start = text.slice(0, maxBytes + 1);
  const bytes = jsonBytes(start);
  return detach(
    bytes > maxBytes ? scrubAndCut(text, Math.floor((start.length * maxBytes) / bytes)) : text,
  );
}

/** What a value takes as JSON in UTF-8, less the quotes of a plain text. */
export function jsonBytes(value: unknown): number {
  const isPlain = typeof value === "string" && !/[^ !#-[\]-~]/.test(value);
  return isPlain ? value.length : byteLength(JSON.stringify(value) ?? "");
}

/** A primitive, a list of one kind of them, or a number with its unit. All else becomes JSON text. */
function snapshot(value: unknown): unknown {
  if (typeof value === "string") return snapshotText(value);
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value === "boolean") return value;
  if (value === undefined || value === null) return undefined;
  if (hasUnit(value)) return { value: snapshot(value.value), unit: snapshotText(value.unit) };
  return snapshotList(value) ?? summarize(value);
}

function snapshotList(value: unknown): unknown[] | undefined {
  if (typeof read(value, "length") !== "number" || !Array.isArray(value)) return;
  const list = value
    .slice(0, MAX_LIST_LENGTH)
    .filter((item) => item !== null && item !== undefined);
  const kind = typeof list[0];
  const isUniform = list.every(
    (item) =>
      typeof item === kind && (kind === "string" || kind === "boolean" || Number.isFinite(item)),
  );
  return isUniform ? list.map(snapshot) : undefined;
}

function hasUnit(value: unknown): value is { value: unknown; unit: string } {
  if (typeof value !== "object") return false;
  const kind = typeof read(value, "value");
  return typeof read(value, "unit") === "string" && (kind === "number" || kind === "string");
}

function sizeOf(key: string, value: unknown): number {
  return ENTRY_SIZE + jsonBytes(key) + (typeof value === "number" ? 0 : jsonBytes(value));
}

/** Scrubs a log, a metric or a span as an event is scrubbed. */
export function scrubItem<Item extends object>(item: Item, options: Options): Item {
  const copy = new Copier(COPY_BYTES, options).copy(item, 5) as Item & {
    attributes?: Attributes;
  };
  // Servers count users by it, and it may look like a card number.
  const userId = read(read(item, "attributes"), "user.id");
  if (copy.attributes && isNumericId(userId)) copy.attributes["user.id"] = userId;
  return copy;
}

/** What Sentry wants on every item, already in the form of the wire. */
export function commonAttributes(options: Options): Fields {
  return typedAttributes({
    "sentry.release": repairName(options, "release"),
    "sentry.environment": environmentOf(options),
    "sentry.sdk.name": SDK_NAME,
    "sentry.sdk.version": SDK_VERSION,
    "server.address": options.serverName,
  });
}

/** Sentry removes a value that contradicts its type. */
export function typedAttributes(attributes: Attributes | undefined, common?: Fields): Fields {
  const typed: Fields = Object.assign({}, common);
  for (const key in attributes) {
    const given = attributes[key];
    // A text is scrubbed and bounded by now.
    const value = typeof given === "string" ? given : snapshot(given);
    if (value === undefined) continue;
    typed[key] = hasUnit(value)
      ? { value: value.value, type: typeOf(value.value), unit: value.unit }
      : { value, type: typeOf(value) };
  }
  return typed;
}

/** A transaction has no units. */
export function plainAttributes(attributes: Attributes): Attributes {
  const plain: Attributes = {};
  for (const key in attributes) {
    const value = attributes[key];
    plain[key] = hasUnit(value) ? value.value : value;
  }
  return plain;
}

function typeOf(value: unknown): string {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  return Array.isArray(value) ? "array" : typeof value;
}
