import {
  MAX_BREADCRUMB_FIELDS,
  MAX_BREADCRUMB_TEXT_LENGTH,
  NESTED_BYTES,
  NESTED_DEPTH,
} from "../../kernel/event/budget.js";
import type { Breadcrumb } from "../../kernel/event/types.js";
import type { Options } from "../../kernel/options.js";
import { scrubAndCut } from "../../privacy/text.js";
import { now } from "../../support/clock.js";
import { asFields, detach, type Fields, read } from "../../support/read.js";
import { Copier } from "./copy.js";
import { KeptBreadcrumb } from "./own-data.js";

/**
 * Takes a bounded snapshot of a breadcrumb. It holds no reference to the application's objects, so
 * it pins no memory and shows the values as they were. Scrubbing its texts waits for a capture.
 */
export function keepBreadcrumb(breadcrumb: Breadcrumb, options: Options): Breadcrumb {
  const { type, level, category, message, data, timestamp } = breadcrumb;
  const kept = new KeptBreadcrumb();
  kept.type = snapshotValue(type, options);
  kept.level = snapshotValue(level, options);
  kept.category = snapshotValue(category, options);
  kept.message = snapshotValue(message, options);
  kept.data =
    data === undefined || data === null ? undefined : snapshotFields(asFields(data), options);
  // At a Worker's module scope the clock stands at 0.
  kept.timestamp = (snapshotValue(timestamp, options) ?? now() / 1000) || undefined;

  // Sentry refuses a field that it does not know, so those join the data.
  let others: Fields | undefined;
  for (const key in breadcrumb) {
    if (Object.hasOwn(kept, key) || !Object.hasOwn(breadcrumb, key)) continue;
    others ??= {};
    others[key] = read(breadcrumb, key);
  }
  if (others) kept.data = snapshotFields(others, options, kept.data);
  return kept as Breadcrumb;
}

function snapshotFields(source: Fields, options: Options, target?: Fields): Fields | undefined {
  // An Error or a Map has no enumerable fields to go by.
  const isPlain = source.constructor === Object || !source.constructor;
  if (!isPlain) return asFields(snapshotValue(source, options));
  let fields = target;
  let fieldCount = 0;
  for (const key in source) {
    if (++fieldCount > MAX_BREADCRUMB_FIELDS) break;
    if (key.length > MAX_BREADCRUMB_TEXT_LENGTH) continue;
    fields ??= {};
    fields[key] = snapshotValue(read(source, key), options);
  }
  return fields;
}

function snapshotValue(value: unknown, options: Options): unknown {
  if (typeof value === "string" && value.length <= MAX_BREADCRUMB_TEXT_LENGTH) return detach(value);
  return !value || typeof value === "number" || value === true ? value : bound(value, options);
}

/** A cut could leave half a secret that nothing recognises later, so this scrubs at once. */
function bound(value: unknown, { allowedKeys }: Options): unknown {
  return typeof value === "string"
    ? detach(scrubAndCut(value, MAX_BREADCRUMB_TEXT_LENGTH, allowedKeys))
    : new Copier(NESTED_BYTES, { allowedKeys }).copy(value, NESTED_DEPTH);
}
