// Sentry answers 200, and then empties a field of the wrong type and cuts one that is too long.
// This gives a sanitized event the types and sizes that it keeps.

import { TRUNCATED } from "../../kernel/event/budget.js";
import type { Breadcrumb, Event, SeverityLevel, User } from "../../kernel/event/types.js";
import { cut } from "../../support/cut.js";
import { asFields, type Fields } from "../../support/read.js";
import { summarize } from "./copy.js";
import {
  BREADCRUMB_DATA_BYTES,
  BREADCRUMB_TEXTS,
  CONTEXT_BYTES,
  COOKIE_BYTES,
  EVENT_TEXTS,
  EXCEPTION_TEXTS,
  EXTRA_BYTES,
  LEVELS,
  MAX_PATH_LENGTH,
  MAX_QUERY_LENGTH,
  REQUEST_PART_BYTES,
  USER_TEXTS,
} from "./field-limits.js";
import { KeptBreadcrumb } from "./own-data.js";
import { shrink } from "./shrink.js";

const IP_ADDRESS = /^(?:[\d.]{7,15}|[\da-f]*:[\da-f:.]+|{{auto}})$/i;

/** JSON this short is within the limit of any part, even at three bytes a character. */
const SAFE_LENGTH = CONTEXT_BYTES / 3;

/** Changes the event in place. */
export function conformEvent(event: Event): void {
  const { request, extra, contexts, breadcrumbs } = event;
  conformTexts(event, EVENT_TEXTS);
  event.level = levelOf(event.level);
  event.fingerprint = event.fingerprint ? conformFingerprint(event.fingerprint) : undefined;
  event.user = event.user ? conformUser(event.user) : undefined;
  event.exception?.values?.forEach((exception) => {
    conformTexts(exception, EXCEPTION_TEXTS);
  });
  // A hook may have left something that is no list, which must not cost the whole event.
  event.breadcrumbs = breadcrumbs?.map?.((each) => conformBreadcrumb(event, each));
  for (const name in contexts) {
    contexts[name] = contexts[name] === null ? undefined : asFields(contexts[name]);
  }
  if (request) {
    request.method ||= undefined;
    if (typeof request.url === "string" && request.url.length > MAX_PATH_LENGTH)
      request.url = shortenUrl(request.url);
  }
  if (request?.cookies || JSON.stringify([extra, contexts, request]).length > SAFE_LENGTH)
    fitParts(event);
}

function conformBreadcrumb(event: Event, breadcrumb: Breadcrumb): Breadcrumb {
  // The copy has passed it on only because it is within every limit. It leaves as a plain object,
  // since one instance of a class halves the speed of `JSON.stringify` for the whole event.
  if (breadcrumb instanceof KeptBreadcrumb) {
    const { type, level, category, message, data, timestamp } = breadcrumb;
    return { type, level, category, message, data, timestamp } as Breadcrumb;
  }
  conformTexts(breadcrumb, BREADCRUMB_TEXTS);
  if (breadcrumb.level !== undefined) breadcrumb.level = levelOf(breadcrumb.level);
  fit(event, breadcrumb, "data", BREADCRUMB_DATA_BYTES);
  return breadcrumb;
}

function fitParts(event: Event): void {
  const { request, extra, contexts } = event;
  for (const key in extra) fit(event, extra, key, EXTRA_BYTES);
  // Feedback has a limit of its own.
  for (const name in contexts) if (name !== "feedback") fit(event, contexts, name, CONTEXT_BYTES);
  if (!request) return;
  fit(event, request, "headers", REQUEST_PART_BYTES);
  fit(event, request, "data", REQUEST_PART_BYTES);
  if (typeof request.cookies === "object") fit(event, request, "cookies", COOKIE_BYTES);
}

function conformFingerprint(given: unknown): string[] {
  return [given].flat().map((part) => summarize(part));
}

function conformTexts(target: object, limits: Record<string, number>): void {
  const fields = target as Fields;
  for (const key in limits) {
    const value = fields[key];
    const limit = limits[key] as number;
    if (value === undefined || (typeof value === "string" && value.length <= limit)) continue;
    fields[key] = value === null ? undefined : cut(summarize(value), limit);
  }
}

function conformUser(given: unknown): User {
  const user = typeof given === "object" ? asFields(given) : { id: given };
  conformTexts(user, USER_TEXTS);
  const address = user.ip_address;
  if (typeof address !== "string" || !IP_ADDRESS.test(address)) user.ip_address = undefined;
  return user;
}

function levelOf(level: unknown): SeverityLevel | undefined {
  if (level === "warn") return "warning";
  return LEVELS.includes(level) ? (level as SeverityLevel) : undefined;
}

/** Sentry keeps a query as a list of pairs, which takes a few more bytes for each. */
function shortenUrl(url: string): string {
  const [path = "", ...rest] = url.split("?");
  const query = rest.join("?");
  let room = MAX_QUERY_LENGTH;
  while (room + 8 * query.slice(0, room).split("&").length > MAX_QUERY_LENGTH) room -= 16;
  return cut(path, MAX_PATH_LENGTH) + (query && `?${cut(query, room)}`);
}

/** Shrinks one field of a part of the event to `limit` bytes. */
function fit(event: Event, part: object, key: string, limit: number): void {
  const value = (part as Fields)[key];
  const fitted = value && shrink(value, limit);
  if (fitted === value) return;
  (part as Fields)[key] = fitted;
  event.tags = Object.assign({}, event.tags, TRUNCATED);
}
