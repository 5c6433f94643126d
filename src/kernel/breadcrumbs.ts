import { warn } from "../support/warn.js";
import type { BreadcrumbHint } from "./api.js";
import type { Breadcrumb } from "./event/types.js";
import type { Invocation } from "./invocation.js";

const DEFAULT_MAX_BREADCRUMBS = 20;
/** Until the options are known, since they may ask for more than the default. */
const MAX_EARLY_BREADCRUMBS = 100;

/** Those that were added before the options, and so `beforeBreadcrumb`, were known. */
const unfiltered = new WeakSet<Breadcrumb>();

export function maxBreadcrumbsOf({ options, ready }: Invocation): number {
  return options.maxBreadcrumbs ?? (ready ? MAX_EARLY_BREADCRUMBS : DEFAULT_MAX_BREADCRUMBS);
}

export function admitBreadcrumb(
  breadcrumb: Breadcrumb,
  hint: BreadcrumbHint | undefined,
  invocation: Invocation,
): Breadcrumb | undefined {
  const { beforeBreadcrumb } = invocation.options;
  try {
    const edited = beforeBreadcrumb ? beforeBreadcrumb({ ...breadcrumb }, hint) : breadcrumb;
    if (!edited) return;
    // At start-up no wrapper has brought a preset yet.
    const kept = invocation.preset?.keepBreadcrumb(edited, invocation.options) ?? {
      timestamp: 0,
      ...edited,
    };
    if (invocation.ready || !invocation.preset) unfiltered.add(kept);
    return kept;
  } catch (error) {
    warn("A breadcrumb was dropped", error);
  }
}

export function newest(all: Breadcrumb[], invocation: Invocation): Breadcrumb[] {
  return all.slice(Math.max(all.length - maxBreadcrumbsOf(invocation), 0));
}

/** Those of an event's breadcrumbs that are sent. */
export function chooseBreadcrumbs(
  all: Breadcrumb[] | undefined,
  invocation: Invocation,
): Breadcrumb[] {
  const admitted: Breadcrumb[] = [];
  all?.forEach((each) => {
    const kept = unfiltered.has(each) ? admitBreadcrumb(each, {}, invocation) : each;
    if (kept) admitted.push(kept);
  });
  return newest(admitted, invocation);
}
