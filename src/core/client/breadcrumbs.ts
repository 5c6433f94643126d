import { Copier } from "../event/copy.js";
import type { Breadcrumb } from "../event/types.js";
import { scrubAndCut } from "../privacy/secrets.js";
import { detach, type Fields, read } from "../support/read.js";

export const DEFAULT_MAX_BREADCRUMBS = 20;
const MAX_FIELDS = 24;
const MAX_TEXT_LENGTH = 1024;

/**
 * Takes a flat, bounded snapshot of a breadcrumb. It holds no reference to the application's
 * objects, so it pins no memory and shows the values as they were. Scrubbing waits for a capture.
 */
export function snapshot(breadcrumb: Breadcrumb): Breadcrumb {
  const flat = flatten(breadcrumb, true);
  flat.timestamp ??= Date.now() / 1000;
  return flat;
}

function flatten(source: object, holdsData: boolean): Fields {
  const flat: Fields = {};
  let fieldCount = 0;
  for (const key in source) {
    if (++fieldCount > MAX_FIELDS) break;
    if (!Object.hasOwn(source, key) || key.length > MAX_TEXT_LENGTH) continue;
    let value = read(source, key);
    if (typeof value === "string") {
      // A cut could leave half a secret that nothing recognises later.
      value = detach(value.length > MAX_TEXT_LENGTH ? scrubAndCut(value, MAX_TEXT_LENGTH) : value);
    } else if (holdsData && key === "data") {
      value = flatten(value ?? {}, false);
    } else if (typeof value !== "number") {
      value = new Copier(MAX_TEXT_LENGTH).copy(value, 0);
    }
    flat[key] = value;
  }
  return flat;
}
