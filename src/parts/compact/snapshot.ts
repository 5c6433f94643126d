import {
  MAX_BREADCRUMB_FIELDS,
  MAX_BREADCRUMB_TEXT_LENGTH,
  NESTED_BYTES,
  NESTED_DEPTH,
} from "../../kernel/event/budget.js";
import type { Breadcrumb } from "../../kernel/event/types.js";
import { now } from "../../support/clock.js";
import { detach, type Fields, read } from "../../support/read.js";
import { copyValue } from "./copy.js";

export function snapshotBreadcrumb(breadcrumb: Breadcrumb): Breadcrumb {
  const kept: Breadcrumb = snapshotFields(breadcrumb);
  // At a Worker's module scope the clock stands at 0.
  kept.timestamp = (kept.timestamp ?? now() / 1000) || undefined;
  return kept;
}

function snapshotFields(source: object, isData = false): Fields {
  const fields: Fields = {};
  let fieldCount = 0;
  for (const key in source) {
    if (++fieldCount > MAX_BREADCRUMB_FIELDS) break;
    const value = read(source, key);
    const isPlainData = !isData && key === "data" && value?.constructor === Object;
    fields[key] = isPlainData ? snapshotFields(value, true) : snapshotValue(value);
  }
  return fields;
}

/** A cut could leave half a secret that nothing recognises later, so what is cut is scrubbed at once. */
function snapshotValue(value: unknown): unknown {
  if (typeof value === "string" && value.length <= MAX_BREADCRUMB_TEXT_LENGTH) return detach(value);
  // A clone has strings of its own, where a cut one would keep the whole alive.
  return !value || typeof value === "number"
    ? value
    : structuredClone(copyValue(value, NESTED_BYTES, NESTED_DEPTH));
}
