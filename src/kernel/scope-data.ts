import { read } from "../support/read.js";
import { remember } from "../support/remember.js";
import { warn } from "../support/warn.js";
import type { ScopeContext } from "./api.js";
import type { Attachment, Breadcrumb, EventProcessor } from "./event/types.js";
import type { Trace } from "./trace.js";

/** Of tags, extras, contexts, attributes and attachments, each. The oldest give way. */
const MAX_ENTRIES = 200;

/**
 * What can be added to a scope. An event and a capture context use the same names.
 * @internal
 */
export interface ScopeUpdate extends ScopeContext {
  transaction?: string;
  attributes?: Record<string, unknown>;
  chosenTrace?: Trace;
  /** The oldest first. */
  breadcrumbs?: Breadcrumb[];
  attachments?: Attachment[];
  processors?: EventProcessor[];
}

export type KeyedField = "tags" | "extra" | "contexts" | "attributes";

/** What a scope holds. Its maps run from the oldest entry to the newest. */
export type ScopeData = Omit<ScopeUpdate, KeyedField> & {
  [Field in KeyedField]?: Map<string, unknown>;
};

export function setEntry(data: ScopeData, field: KeyedField, key: string, value: unknown): void {
  data[field] ??= new Map();
  const entries = data[field];
  entries.delete(key);
  if (entries.size >= MAX_ENTRIES)
    warn(`A scope holds ${MAX_ENTRIES} ${field}: the oldest give way`);
  remember(entries, key, value, MAX_ENTRIES);
}

/** Lays `source` over `target`: keys are overwritten, lists grow, and the rest is replaced. */
export function mergeData(target: ScopeData, source: ScopeData | ScopeUpdate): ScopeData {
  if (source.tags) mergeEntries(target, "tags", source.tags);
  if (source.extra) mergeEntries(target, "extra", source.extra);
  if (source.contexts) mergeEntries(target, "contexts", source.contexts);
  if (source.attributes) mergeEntries(target, "attributes", source.attributes);
  const { breadcrumbs, processors, attachments } = source;
  // `slice` refuses what is no list.
  if (breadcrumbs) target.breadcrumbs = (target.breadcrumbs ?? []).concat(breadcrumbs.slice());
  if (processors) target.processors = (target.processors ?? []).concat(processors);
  if (attachments)
    target.attachments = (target.attachments ?? []).concat(attachments).slice(-MAX_ENTRIES);
  if (source.chosenTrace) target.chosenTrace = source.chosenTrace;
  if (source.user !== undefined) target.user = source.user;
  if (source.level !== undefined) target.level = source.level;
  if (source.fingerprint !== undefined) target.fingerprint = source.fingerprint;
  if (source.transaction !== undefined) target.transaction = source.transaction;
  return target;
}

/** All that some scopes hold at this moment, the later ones over the earlier. */
export function flatten(layers: ScopeData[]): ScopeData {
  return layers.reduce(mergeData, {});
}

function mergeEntries(target: ScopeData, field: KeyedField, entries: object): void {
  if (entries instanceof Map) {
    entries.forEach((value, key) => {
      setEntry(target, field, key, value);
    });
  } else if (typeof entries === "object") {
    for (const key in entries) setEntry(target, field, key, read(entries, key));
  }
}
