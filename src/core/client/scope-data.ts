import type { Attachment, Breadcrumb, EventProcessor } from "../event/types.js";
import { type Fields, read } from "../support/read.js";
import type { ScopeContext } from "./api.js";

/** What a scope holds. An event and a capture context use the same names, so they are this too. */
export interface ScopeData extends ScopeContext {
  transaction?: string;
  breadcrumbs?: Breadcrumb[];
  attachments?: Attachment[];
  processors?: EventProcessor[];
}

/** Lays `source` over `target`: keys are overwritten, lists grow, and the rest is replaced. */
export function mergeData(target: ScopeData, source: ScopeData): void {
  const { tags, extra, contexts, breadcrumbs, attachments, processors } = source;
  const { user, level, fingerprint, transaction } = source;
  if (tags) target.tags = withKeys(target.tags, tags);
  if (extra) target.extra = withKeys(target.extra, extra);
  if (contexts) target.contexts = withKeys(target.contexts, contexts);
  if (breadcrumbs) target.breadcrumbs = (target.breadcrumbs ?? []).concat(breadcrumbs);
  if (attachments) target.attachments = (target.attachments ?? []).concat(attachments);
  if (processors) target.processors = (target.processors ?? []).concat(processors);
  if (user !== undefined) target.user = user;
  if (level !== undefined) target.level = level;
  if (fingerprint !== undefined) target.fingerprint = fingerprint;
  if (transaction !== undefined) target.transaction = transaction;
}

function withKeys<Value>(
  target: Record<string, Value> = {},
  source: Record<string, Value>,
): Record<string, Value> {
  for (const key in source) (target as Fields)[key] = read(source, key);
  return target;
}
