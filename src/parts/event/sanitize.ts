import {
  DEFAULT_DEPTH,
  DEFAULT_MAX_BYTES,
  MAX_STRING_LENGTH,
  PROTOCOL_DEPTH,
  WIRE_BYTES,
} from "../../kernel/event/budget.js";
import type { Event, Tags } from "../../kernel/event/types.js";
import type { Options } from "../../kernel/options.js";
import type { Fields } from "../../support/read.js";
import { Copier } from "./copy.js";
import { restoreWanted } from "./restore.js";
import { conformTags, MAX_TAG_LENGTH } from "./tags.js";

const MAX_DEPTH = 32;

/**
 * Returns a scrubbed copy of the event that fits the byte budget.
 * Fields are served in the order in which they stand, so the last ones give way first.
 */
export function sanitizeEvent(event: Event, options: Options, isForHook?: boolean): Event {
  const { maxEventBytes = DEFAULT_MAX_BYTES, normalizeDepth = DEFAULT_DEPTH } = options;
  const dataDepth = Math.min(normalizeDepth || MAX_DEPTH, MAX_DEPTH);
  const depths: Record<string, number> = {
    tags: 1,
    user: dataDepth,
    contexts: dataDepth + 1,
    extra: dataDepth,
  };
  const copier = new Copier(maxEventBytes - WIRE_BYTES, options);
  const copied: Fields = {};
  for (const field in event) {
    const value = (event as Fields)[field];
    if (value === undefined || value === null) continue;
    copier.isUserData = field in depths;
    copier.maxTextLength = field === "tags" ? MAX_TAG_LENGTH : MAX_STRING_LENGTH;
    copied[field] = copier.copy(value, depths[field] ?? PROTOCOL_DEPTH, field);
  }
  restoreWanted(copied, event, options, copier);
  copied.tags = conformTags(copied.tags as Tags, copier.isTruncated);
  if (!isForHook) return copied;
  // Frames and breadcrumbs are shared with other events, and a hook may change them.
  const { exception, breadcrumbs } = copied;
  return { ...copied, ...JSON.parse(JSON.stringify({ exception, breadcrumbs })) };
}
