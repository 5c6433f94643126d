import { FILTERED } from "../privacy/names.js";
import { type CollectionOptions, hasRules, verdictOn, withAllowedQuery } from "./collection.js";
import type { RequestData } from "./types.js";

/** What Kinglet reads of a `Request`. It never touches the body. */
export interface RequestLike {
  url: string;
  method: string;
  headers: {
    get(name: string): string | null | undefined;
    forEach(visit: (value: string, name: string) => void): void;
  };
}

export interface RequestOptions extends CollectionOptions {
  /** The request that events describe. */
  request?: RequestLike;
  /** Request headers to send besides the default ones. */
  allowedHeaders?: string[];
  /** Sends every request header and the client's IP address. Secrets are still replaced. */
  sendDefaultPii?: boolean;
}

const DEFAULT_HEADERS = ["accept", "cf-ray", "content-type", "referer", "user-agent"];

const ADDRESS_HEADER = /^(?:forwarded|x-forwarded-for)$|-ip(?:v\d)?$/;
const MAX_COOKIES = 50;
/** A longer cookie may be a session under any name, so it takes more than a blanket yes. */
const LONGEST_PLAIN_COOKIE = 15;

export function describeRequest(options: RequestOptions): RequestData | undefined {
  const { request, allowedHeaders = [], sendDefaultPii } = options;
  if (!request) return;
  const headers: Record<string, string> = {};
  DEFAULT_HEADERS.concat(allowedHeaders).forEach((name) => {
    const value = request.headers.get(name.toLowerCase());
    if (value) headers[name] = value;
  });
  const described = { method: request.method, url: request.url, headers };
  return sendDefaultPii || hasRules(options) ? withRules(described, request, options) : described;
}

export function addressOf(options: RequestOptions): string | undefined {
  const address = options.request?.headers.get("cf-connecting-ip");
  const isSent = address && (verdictOn(options, "Ips", address) ?? options.sendDefaultPii);
  return isSent ? address : undefined;
}

function withRules(
  defaults: Required<Pick<RequestData, "method" | "url" | "headers">>,
  request: RequestLike,
  options: RequestOptions,
): RequestData {
  const { sendDefaultPii } = options;
  const sendsAddress =
    verdictOn(options, "Ips", request.headers.get("cf-connecting-ip") ?? "") ?? sendDefaultPii;
  const headers: Record<string, string> = {};
  request.headers.forEach((value, name) => {
    const listed = Object.keys(defaults.headers).find((each) => each.toLowerCase() === name);
    const isSent = verdictOn(options, "Headers", name) ?? (listed || sendDefaultPii);
    if (!isSent || (!listed && !sendsAddress && ADDRESS_HEADER.test(name))) return;
    headers[listed ?? name] = name === "referer" ? withAllowedQuery(value, options) : value;
  });
  const url = withAllowedQuery(defaults.url, options);
  return { method: defaults.method, url, headers, cookies: cookiesOf(request, options) };
}

function cookiesOf({ headers }: RequestLike, options: RequestOptions): RequestData["cookies"] {
  const behavior = options.dataCollection?.cookies;
  const isDenyList = typeof behavior === "object" && behavior && "deny" in behavior;
  const isBlanket =
    behavior === true || isDenyList || options.requestDataOptions?.allowedCookies === true;
  let cookies: RequestData["cookies"];
  for (const pair of headers.get("cookie")?.split(";", MAX_COOKIES) ?? []) {
    const [name = "", ...rest] = pair.trim().split("=");
    if (!(verdictOn(options, "Cookies", name) ?? isDenyList)) continue;
    const value = rest.join("=");
    cookies ??= {};
    cookies[name] = isBlanket && value.length > LONGEST_PLAIN_COOKIE ? FILTERED : value;
  }
  return cookies;
}
