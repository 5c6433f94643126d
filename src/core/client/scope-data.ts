import type { Attachment, Breadcrumb, EventProcessor } from "../event/types.js";
import { read } from "../support/read.js";
import { remember } from "../support/remember.js";
import { warn } from "../support/warn.js";
import type { ScopeContext } from "./api.js";
import type { Trace } from "./invocation.js";

/** Of tags, extras, contexts, attributes and attachments, each. The oldest give way. */
const MAX_ENTRIES = 200;

/** What can be added to a scope. An event and a capture context use the same names. @internal */
export interface ScopeUpdate extends ScopeContext {
  transaction?: string;
  /** For spans, logs and metrics. */
  attributes?: Record<string, unknown>;
  trace?: Trace;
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
export function mergeData(target: ScopeData, source: ScopeData | ScopeUpdate): void {
  if (source.tags) mergeEntries(target, "tags", source.tags);
  if (source.extra) mergeEntries(target, "extra", source.extra);
  if (source.contexts) mergeEntries(target, "contexts", source.contexts);
  if (source.attributes) mergeEntries(target, "attributes", source.attributes);
  const { breadcrumbs, user, level, fingerprint, transaction } = source;
  if (breadcrumbs) target.breadcrumbs = (target.breadcrumbs ?? []).concat(breadcrumbs);
  if (source.processors || source.attachments) mergeAdditions(target, source);
  if (source.trace) target.trace = source.trace;
  if (user !== undefined) target.user = user;
  if (level !== undefined) target.level = level;
  if (fingerprint !== undefined) target.fingerprint = fingerprint;
  if (transaction !== undefined) target.transaction = transaction;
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

function mergeAdditions(
  target: ScopeData,
  { processors, attachments }: ScopeData | ScopeUpdate,
): void {
  if (processors) target.processors = (target.processors ?? []).concat(processors);
  if (attachments) {
    target.attachments = (target.attachments ?? []).concat(attachments).slice(-MAX_ENTRIES);
  }
}
