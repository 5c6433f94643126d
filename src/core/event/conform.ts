// Sentry answers 200, and then empties a field of the wrong type and cuts one that is too long.
// This gives a sanitized event the types and sizes that it keeps.

import { byteLength, cut } from "../support/cut.js";
import type { Fields } from "../support/read.js";
import { Copier, type CopyOptions, summarize } from "./copy.js";
import type { Breadcrumb, Event, SeverityLevel, User } from "./types.js";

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
export function conformEvent(event: Event, options: CopyOptions): void {
  const { request, extra, contexts, fingerprint } = event;
  conformTexts(event, EVENT_TEXTS);
  event.level = levelOf(event.level);
  event.fingerprint = fingerprint ? [fingerprint].flat().map((part) => summarize(part)) : undefined;
  event.user = event.user ? conformUser(event.user) : undefined;
  for (const exception of event.exception?.values ?? []) conformTexts(exception, EXCEPTION_TEXTS);
  for (const breadcrumb of event.breadcrumbs ?? []) {
    conformTexts(breadcrumb, BREADCRUMB_TEXTS);
    breadcrumb.level = levelOf(breadcrumb.level);
    breadcrumb.data &&= fit(
      event,
      breadcrumb.data,
      BREADCRUMB_DATA_BYTES,
      options,
    ) as Breadcrumb["data"];
  }
  for (const key in extra) extra[key] = fit(event, extra[key], EXTRA_BYTES, options);
  for (const name in contexts) {
    if (contexts[name] === null) contexts[name] = undefined;
    // Feedback has a limit of its own.
    else if (name !== "feedback")
      contexts[name] = fit(event, asFields(contexts[name]), CONTEXT_BYTES, options) as Fields;
  }
  if (request) {
    if (typeof request.url === "string") request.url = fitUrl(request.url);
    request.method ||= undefined;
    request.headers &&= fit(event, request.headers, REQUEST_PART_BYTES, options) as Record<
      string,
      string
    >;
    if (typeof request.cookies === "object")
      request.cookies = fit(event, request.cookies, COOKIE_BYTES, options) as Record<
        string,
        string
      >;
    request.data &&= fit(event, request.data, REQUEST_PART_BYTES, options);
  }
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
    if (value === undefined) continue;
    fields[key] = value === null ? undefined : cut(summarize(value), limits[key] as number);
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
function fitUrl(url: string): string {
  if (url.length <= MAX_PATH_LENGTH) return url;
  const [path = "", ...rest] = url.split("?");
  const query = rest.join("?");
  let room = MAX_QUERY_LENGTH;
  while (room + 8 * query.slice(0, room).split("&").length > MAX_QUERY_LENGTH) room -= 16;
  return cut(path, MAX_PATH_LENGTH) + (query && `?${cut(query, room)}`);
}

/** A copier counts high, so it starts with more than the limit and gets less until the copy fits. */
function fit(event: Event, value: unknown, limit: number, options: CopyOptions): unknown {
  if (mostBytesOf(value) <= limit) return value;
  let fitted = value;
  let size = byteLength(JSON.stringify(value));
  for (let budget = 8 * limit; size > limit; ) {
    fitted = new Copier(budget, options).copy(value, Infinity);
    size = byteLength(JSON.stringify(fitted));
    // In proportion to what is too much, so that a second copy is mostly the last.
    budget *= (0.9 * limit) / size;
    event.tags = { ...event.tags, "kinglet.truncated": "true" };
  }
  return fitted;
}

/** An upper bound that takes no serializing. */
function mostBytesOf(value: unknown): number {
  if (typeof value === "string") return 6 * value.length + 2;
  let bytes = 26;
  if (typeof value !== "object") return bytes;
  for (const key in value) bytes += 6 * key.length + 4 + mostBytesOf((value as Fields)[key]);
  return bytes;
}
