import { isNumericId } from "../privacy/fields.js";
import { FILTERED } from "../privacy/names.js";
import { type Fields, read } from "../support/read.js";
import type { CollectionOptions } from "./collection.js";
import { Copier, type CopyOptions, LEAST_USEFUL_BYTES } from "./copy.js";
import { MAX_STRING_LENGTH, MAX_TAG_LENGTH } from "./field-limits.js";
import { cleanBreadcrumbs } from "./own-data.js";
import { conformTags } from "./tags.js";
import type { Event } from "./types.js";

export interface Limits extends CopyOptions, CollectionOptions {
  /** The most that an event may take as JSON. Default 98,304 (96 KiB), which fits a Queue message. */
  maxEventBytes?: number;
  /** How many levels of `extra`, `user` and each context are kept. Default 5. */
  normalizeDepth?: number;
}

const DEFAULT_MAX_BYTES = 96 * 1024;

/** Left for what is added after the copy: the id, the SDK's name and the truncation tag. */
const WIRE_BYTES = 512;
const PROTOCOL_DEPTH = 8;
const MAX_DEPTH = 32;

/**
 * Returns a scrubbed copy of the event that fits the byte budget.
 * Fields are served in the order in which they stand, so the last ones give way first.
 */
export function sanitizeEvent(
  event: Event,
  limits: Limits,
  maxEventBytes = limits.maxEventBytes ?? DEFAULT_MAX_BYTES,
): Event {
  const { normalizeDepth = 5 } = limits;
  const dataDepth = Math.min(normalizeDepth || MAX_DEPTH, MAX_DEPTH);
  const depths: Record<string, number> = {
    tags: 1,
    user: dataDepth,
    contexts: dataDepth + 1,
    extra: dataDepth,
  };
  const copier = new Copier(maxEventBytes - WIRE_BYTES, limits);
  const copied: Fields = {};
  for (const field in event) {
    let value = (event as Fields)[field];
    if (value === undefined || value === null) continue;
    if (field === "breadcrumbs" && Array.isArray(value)) value = preferClean(value, limits, copier);
    copier.isUserData = field in depths;
    copier.maxTextLength = field === "tags" ? MAX_TAG_LENGTH : MAX_STRING_LENGTH;
    copied[field] = copier.copy(value, depths[field] ?? PROTOCOL_DEPTH, field);
  }
  if (limits.dataCollection || limits.requestDataOptions)
    copyCookies(copied, event, limits, copier);
  const { release, dist, user, tags } = copied as Event;
  if (release !== event.release || dist !== event.dist || user?.id === FILTERED)
    restoreIds(copied, event);
  copied.tags = conformTags(tags, copier.isTruncated);
  return copied;
}

function preferClean(breadcrumbs: unknown[], limits: Limits, copier: Copier): unknown[] {
  const room = copier.bytesLeft - LEAST_USEFUL_BYTES;
  const clean = cleanBreadcrumbs(breadcrumbs, room, limits.maxValueLength) ?? breadcrumbs;
  copier.isTruncated ||= clean.length < breadcrumbs.length;
  return clean;
}

/** "cookies" is a secret's name. Where an option asks for them, each is judged by its own. */
function copyCookies(copied: Event, original: Event, limits: Limits, copier: Copier): void {
  const isAsked = limits.dataCollection?.cookies || limits.requestDataOptions?.allowedCookies;
  const cookies = isAsked && read(original.request, "cookies");
  copier.maxTextLength = MAX_STRING_LENGTH;
  if (cookies) (copied.request as Fields).cookies = copier.copy(cookies, 1);
}

/** Servers find releases and count users by these, which may look like card numbers. */
function restoreIds(copied: Event, original: Event): void {
  for (const field of ["release", "dist"] as const) {
    const name = original[field];
    if (typeof name === "string" && /^[\w.@+-]{1,200}$/.test(name)) copied[field] = name;
  }
  const userId = read(original.user, "id");
  if (copied.user?.id === FILTERED && isNumericId(userId)) copied.user.id = `${userId}`;
}
