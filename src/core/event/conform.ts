// Sentry answers 200, and then empties a field of the wrong type and cuts one that is too long.
// This gives a sanitized event the types and sizes that it keeps.

import { cut } from "../support/cut.js";
import type { Fields } from "../support/read.js";
import { summarize } from "./copy.js";
import { mostBytesOf, shrink } from "./shrink.js";
import { TRUNCATED } from "./tags.js";
import type { Event, SeverityLevel, User } from "./types.js";

const EVENT_TEXTS = { transaction: 200, logger: 64, server_name: 200 };
const EXCEPTION_TEXTS = { type: 256 };
const USER_TEXTS = { id: 128, username: 128, name: 128, email: 75 };
const BREADCRUMB_TEXTS = { type: 128, category: 128, message: 8192 };

const EXTRA_BYTES = 16_384;
const REQUEST_PART_BYTES = 8000;
/** Sentry adds a `type` to each. */
const CONTEXT_BYTES = 7900;
const BREADCRUMB_DATA_BYTES = 2048;
const COOKIE_BYTES = 1800;
const MAX_PATH_LENGTH = 256;
const MAX_QUERY_LENGTH = 1000;

const LEVELS = ["fatal", "error", "warning", "log", "info", "debug"];
const IP_ADDRESS = /^(?:[\d.]{7,15}|[\da-f]*:[\da-f:.]+|{{auto}})$/i;

/** Changes the event in place. */
export function conformEvent(event: Event): void {
  const { request, extra, contexts } = event;
  conformTexts(event, EVENT_TEXTS);
  event.level = levelOf(event.level);
  event.fingerprint = event.fingerprint ? conformFingerprint(event.fingerprint) : undefined;
  event.user = event.user ? conformUser(event.user) : undefined;
  event.exception?.values?.forEach((exception) => {
    conformTexts(exception, EXCEPTION_TEXTS);
  });
  event.breadcrumbs?.forEach((breadcrumb) => {
    conformTexts(breadcrumb, BREADCRUMB_TEXTS);
    if (breadcrumb.level !== undefined) breadcrumb.level = levelOf(breadcrumb.level);
    fit(event, breadcrumb, "data", BREADCRUMB_DATA_BYTES);
  });
  for (const key in extra) fit(event, extra, key, EXTRA_BYTES);
  for (const name in contexts) {
    if (contexts[name] === null) contexts[name] = undefined;
    // Feedback has a limit of its own.
    else if (name !== "feedback") {
      contexts[name] = asFields(contexts[name]);
      fit(event, contexts, name, CONTEXT_BYTES);
    }
  }
  if (!request) return;
  const { url } = request;
  if (typeof url === "string" && url.length > MAX_PATH_LENGTH) request.url = shortenUrl(url);
  request.method ||= undefined;
  fit(event, request, "headers", REQUEST_PART_BYTES);
  fit(event, request, "data", REQUEST_PART_BYTES);
  if (typeof request.cookies === "object") fit(event, request, "cookies", COOKIE_BYTES);
}

function conformFingerprint(given: unknown): string[] {
  return [given].flat().map((part) => summarize(part));
}

export function asFields(value: unknown): Fields {
  return value && typeof value === "object" && !Array.isArray(value)
    ? (value as Fields)
    : { value };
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
  return LEVELS.includes(level as string) ? (level as SeverityLevel) : undefined;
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
  const fitted = value && mostBytesOf(value) > limit ? shrink(value, limit) : value;
  if (fitted === value) return;
  (part as Fields)[key] = fitted;
  event.tags = Object.assign({}, event.tags, TRUNCATED);
}
