import { Copier } from "../event/copy.js";
import type { Breadcrumb } from "../event/types.js";
import { scrubAndCut } from "../privacy/secrets.js";
import { detach, type Fields, read } from "../support/read.js";
import { warn } from "../support/warn.js";
import type { BreadcrumbHint } from "./api.js";
import type { Options } from "./options.js";

const DEFAULT_MAX_BREADCRUMBS = 20;
const MAX_FIELDS = 24;
const MAX_TEXT_LENGTH = 1024;

/** Those that were added before the options, and so `beforeBreadcrumb`, were known. */
const unfiltered = new WeakSet<Breadcrumb>();

export function maxBreadcrumbsOf({ maxBreadcrumbs }: Options): number {
  return maxBreadcrumbs ?? DEFAULT_MAX_BREADCRUMBS;
}

export function admitBreadcrumb(
  breadcrumb: Breadcrumb,
  hint: BreadcrumbHint | undefined,
  { beforeBreadcrumb }: Options,
): Breadcrumb | undefined {
  try {
    const kept = beforeBreadcrumb ? beforeBreadcrumb({ ...breadcrumb }, hint) : breadcrumb;
    if (kept) return snapshot(kept);
  } catch (error) {
    warn("A breadcrumb was dropped", error);
  }
}

export function admitAgainLater(breadcrumb: Breadcrumb): void {
  unfiltered.add(breadcrumb);
}

/** The newest of an event's breadcrumbs. */
export function chooseBreadcrumbs(all: Breadcrumb[], options: Options): Breadcrumb[] {
  const admitted = options.beforeBreadcrumb
    ? all.flatMap((each) =>
        unfiltered.has(each) ? (admitBreadcrumb(each, {}, options) ?? []) : each,
      )
    : all;
  return admitted.slice(Math.max(admitted.length - maxBreadcrumbsOf(options), 0));
}

/**
 * Takes a flat, bounded snapshot of a breadcrumb. It holds no reference to the application's
 * objects, so it pins no memory and shows the values as they were. Scrubbing waits for a capture.
 */
function snapshot(breadcrumb: Breadcrumb): Breadcrumb {
  const flat = flatten(breadcrumb, true);
  // At a Worker's module scope the clock stands at 0.
  flat.timestamp ??= Date.now() / 1000 || undefined;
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
