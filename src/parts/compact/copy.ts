// The tiny preset's one scrubbing copy. It is the full one less its options and most short cuts.

import {
  BYTES_PER_CHARACTER,
  DEFAULT_DEPTH,
  DEFAULT_MAX_BYTES,
  ENTRY_BYTES,
  LEAST_USEFUL_BYTES,
  MAX_STRING_LENGTH,
  PROTOCOL_DEPTH,
  SCALAR_BYTES,
  SUMMARY_BYTES,
  SUMMARY_DEPTH,
  TRUNCATED,
  WIRE_BYTES,
} from "../../kernel/event/budget.js";
import { cleanLists } from "../../kernel/event/clean-lists.js";
import { toPlain } from "../../kernel/event/plain.js";
import type { Event, Tags } from "../../kernel/event/types.js";
import type { Options } from "../../kernel/options.js";
import { cleanText, findsSomething, hasSecretName, labelOf } from "../../privacy/compact.js";
import { FILTERED } from "../../privacy/filtered.js";
import { byteLength } from "../../support/cut.js";
import { detach, type Fields, read, UNREADABLE } from "../../support/read.js";
import { remember } from "../../support/remember.js";

const MAX_HARMLESS_BYTES = 200;

/** Texts that hold no secret and name none, with their size as JSON. Keys and frames recur. */
const bytesOfHarmless = new Map<string, number>();

function isSecret(label: unknown): boolean {
  return typeof label === "string" && !bytesOfHarmless.has(label) && hasSecretName(label);
}

/** Stops reading when `bytes` are spent. A value that cannot be read spoils only itself. */
function createCopier(
  bytes: number,
  isForHook?: boolean,
): [copy: Copy, isTruncated: () => boolean] {
  const ancestors: unknown[] = [];
  let bytesLeft = bytes;
  let isTruncated = false;

  const copyText = (text: string): string => {
    let scrubbed = text;
    let bytes = text.length * BYTES_PER_CHARACTER < bytesLeft && bytesOfHarmless.get(text);
    if (!bytes) {
      const room = Math.max(bytesLeft / BYTES_PER_CHARACTER, FILTERED.length);
      scrubbed = cleanText(text, Math.min(room, MAX_STRING_LENGTH));
      bytes = byteLength(JSON.stringify(scrubbed));
      if (scrubbed === text && bytes < MAX_HARMLESS_BYTES && !hasSecretName(text))
        remember(bytesOfHarmless, detach(text), bytes);
    }
    bytesLeft -= bytes;
    return scrubbed;
  };

  const copyEntries = (
    source: Fields,
    depth: number,
    isUserData: boolean,
    reserve: number,
  ): object => {
    const isList = Array.isArray(source);
    const names = isList ? undefined : Object.keys(source);
    const { length } = names ?? (source as unknown as unknown[]);
    const copied = (isList ? [] : {}) as Fields;
    for (let index = 0; index < length; index++) {
      bytesLeft -= ENTRY_BYTES;
      if (bytesLeft < reserve) {
        isTruncated = true;
        break;
      }
      const key = names?.[index] ?? (isUserData ? index : length - 1 - index);
      const child = read(source, key);
      const share = isUserData ? (bytesLeft + reserve) / 2 : reserve;
      copied[isList ? index : copyText(key as string)] = copy(
        child && child !== true && isSecret(labelOf(source, key)) && !findsSomething(key, child)
          ? FILTERED
          : child,
        depth - 1,
        isUserData,
        share,
      );
    }
    return isList && !isUserData ? (copied as unknown as unknown[]).reverse() : copied;
  };

  const copy: Copy = (value, depth, isUserData, reserve = LEAST_USEFUL_BYTES) => {
    if (
      value === undefined ||
      value === null ||
      typeof value === "boolean" ||
      Number.isFinite(value)
    ) {
      bytesLeft -= SCALAR_BYTES;
      return value;
    }
    if (typeof value !== "object")
      return copyText(typeof value === "function" ? "[Function]" : String(value));
    const size = !isForHook && cleanLists.get(value);
    if (size && bytesLeft - size > reserve) {
      bytesLeft -= size;
      return value;
    }
    if (ancestors.includes(value)) return copyText("[Circular]");
    ancestors.push(value);
    try {
      const { constructor: Class, toJSON } = value as Fields;
      const isPlain = (Class === Object || Class === Array) && !toJSON;
      const plain = isPlain ? value : toPlain(value, toJSON, depth > 0);
      if (!plain || typeof plain !== "object") return copy(plain, 0, true);
      if (depth < 1) return copyText(Array.isArray(plain) ? "[Array]" : "[Object]");
      return copyEntries(plain as Fields, depth, isUserData, reserve);
    } catch {
      return copyText(UNREADABLE);
    } finally {
      ancestors.pop();
    }
  };
  return [copy, () => isTruncated];
}

/**
 * The user's data shares the budget: a nested value takes at most half of what is left, and a list
 * keeps its start. Sentry's own lists end with what matters most, so they keep their end.
 */
type Copy = (value: unknown, depth: number, isUserData: boolean, reserve?: number) => unknown;

export function copyValue(value: unknown, bytes: number, depth: number): unknown {
  return createCopier(bytes)[0](value, depth, true);
}

const DEPTHS: Record<string, number | undefined> = {
  tags: 1,
  user: DEFAULT_DEPTH,
  contexts: DEFAULT_DEPTH + 1,
  extra: DEFAULT_DEPTH,
};

export function copyEvent(
  event: Event,
  { maxEventBytes = DEFAULT_MAX_BYTES }: Options,
  isForHook?: boolean,
): Event {
  const [copy, isTruncated] = createCopier(maxEventBytes - WIRE_BYTES, isForHook);
  const copied: Fields = {};
  for (const field in event)
    copied[field] = copy(
      (event as Fields)[field] ?? undefined,
      DEPTHS[field] ?? PROTOCOL_DEPTH,
      field in DEPTHS,
    );
  copied.tags = { ...(copied.tags as Tags), ...(isTruncated() && TRUNCATED) };
  return copied;
}

export function summarizeValue(value: unknown): string {
  if (typeof value === "string") return value;
  const copied = copyValue(value, SUMMARY_BYTES, SUMMARY_DEPTH);
  return typeof copied === "string" ? copied : `${JSON.stringify(copied)}`;
}
