import { asFields } from "../event/conform.js";
import { Copier } from "../event/copy.js";
import { KeptBreadcrumb } from "../event/own-data.js";
import type { Breadcrumb } from "../event/types.js";
import type { AllowedKeys } from "../privacy/names.js";
import { scrubAndCut } from "../privacy/text.js";
import { now } from "../support/clock.js";
import { detach, type Fields, read } from "../support/read.js";
import { warn } from "../support/warn.js";
import type { BreadcrumbHint } from "./api.js";
import type { Options } from "./options.js";

const DEFAULT_MAX_BREADCRUMBS = 20;
const MAX_FIELDS = 24;
const MAX_TEXT_LENGTH = 1024;
const NESTED_BYTES = 1536;
const NESTED_DEPTH = 2;
const KNOWN_FIELDS = new Set(["type", "level", "category", "message", "timestamp", "data"]);

/** Those that were added before the options, and so `beforeBreadcrumb`, were known. */
const unfiltered = new WeakSet<Breadcrumb>();

export function maxBreadcrumbsOf({ maxBreadcrumbs }: Options): number {
  return maxBreadcrumbs ?? DEFAULT_MAX_BREADCRUMBS;
}

export function admitBreadcrumb(
  breadcrumb: Breadcrumb,
  hint: BreadcrumbHint | undefined,
  { beforeBreadcrumb, allowedKeys }: Options,
): Breadcrumb | undefined {
  try {
    const kept = beforeBreadcrumb ? beforeBreadcrumb({ ...breadcrumb }, hint) : breadcrumb;
    if (kept) return snapshot(kept, allowedKeys);
  } catch (error) {
    warn("A breadcrumb was dropped", error);
  }
}

export function admitAgainLater(breadcrumb: Breadcrumb): void {
  unfiltered.add(breadcrumb);
}

/** The newest of an event's breadcrumbs. */
export function chooseBreadcrumbs(all: Breadcrumb[], options: Options): Breadcrumb[] {
  const admitted = options.beforeBreadcrumb ? admitUnfiltered(all, options) : all;
  return admitted.slice(Math.max(admitted.length - maxBreadcrumbsOf(options), 0));
}

function admitUnfiltered(all: Breadcrumb[], options: Options): Breadcrumb[] {
  return all.flatMap((each) =>
    unfiltered.has(each) ? (admitBreadcrumb(each, {}, options) ?? []) : each,
  );
}

/**
 * Takes a bounded snapshot of a breadcrumb. It holds no reference to the application's objects, so
 * it pins no memory and shows the values as they were. Scrubbing its texts waits for a capture.
 */
function snapshot(breadcrumb: Breadcrumb, allowedKeys: AllowedKeys): Breadcrumb {
  const { type, level, category, message, timestamp, data } = breadcrumb;
  const kept = new KeptBreadcrumb();
  kept.type = type && snapshotValue(type);
  kept.level = level && snapshotValue(level);
  kept.category = snapshotValue(category);
  kept.message = snapshotValue(message, allowedKeys);
  kept.data =
    data === undefined || data === null ? undefined : snapshotFields(asFields(data), allowedKeys);
  // At a Worker's module scope the clock stands at 0.
  kept.timestamp = (timestamp && snapshotValue(timestamp)) ?? (now() / 1000 || undefined);

  // Sentry refuses a field that it does not know, so those join the data.
  let others: Fields | undefined;
  for (const key in breadcrumb) {
    if (KNOWN_FIELDS.has(key) || !Object.hasOwn(breadcrumb, key)) continue;
    others ??= {};
    others[key] = read(breadcrumb, key);
  }
  if (others) kept.data = snapshotFields(others, allowedKeys, kept.data);
  return kept as Breadcrumb;
}

function snapshotFields(
  source: Fields,
  allowedKeys: AllowedKeys,
  target?: Fields,
): Fields | undefined {
  // An Error or a Map has no enumerable fields to go by.
  const isPlain = source.constructor === Object || !source.constructor;
  if (!isPlain) return asFields(snapshotValue(source, allowedKeys));
  let fields = target;
  let fieldCount = 0;
  for (const key in source) {
    if (++fieldCount > MAX_FIELDS) break;
    if (key.length > MAX_TEXT_LENGTH) continue;
    fields ??= {};
    fields[key] = snapshotValue(read(source, key), allowedKeys);
  }
  return fields;
}

function snapshotValue(value: unknown, allowedKeys?: AllowedKeys): unknown {
  if (typeof value === "string" && value.length <= MAX_TEXT_LENGTH) return detach(value);
  return !value || typeof value === "number" || value === true ? value : bound(value, allowedKeys);
}

/** A cut could leave half a secret that nothing recognises later, so this scrubs at once. */
function bound(value: unknown, allowedKeys: AllowedKeys): unknown {
  if (typeof value === "string") return detach(scrubAndCut(value, MAX_TEXT_LENGTH, allowedKeys));
  return new Copier(NESTED_BYTES, { allowedKeys }).copy(value, NESTED_DEPTH);
}
