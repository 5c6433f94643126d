import { basicsOf, type RequestBasics, type RequestLike } from "../../kernel/event/request.js";
import type { RequestData } from "../../kernel/event/types.js";
import type { Options } from "../../kernel/options.js";
import { FILTERED } from "../../privacy/filtered.js";
import { hasRules, verdictOn, withAllowedQuery } from "./collection.js";

const ADDRESS_HEADER = /^(?:forwarded|x-forwarded-for)$|-ip(?:v\d)?$/;
/** Some runtimes join repeated `cookie` headers with a comma. */
const NEXT_COOKIE = /;|,(?=[^,;]*=)/;
const MAX_COOKIES = 50;
/** A longer cookie may be a session under any name, so it takes more than a blanket yes. */
const LONGEST_PLAIN_COOKIE = 15;

export function describeRequest(options: Options): RequestData | undefined {
  const { request, allowedHeaders, sendDefaultPii } = options;
  if (!request) return;
  const described = basicsOf(request, allowedHeaders);
  return sendDefaultPii || hasRules(options) ? withRules(described, request, options) : described;
}

export function addressOf(options: Options): string | undefined {
  const address = options.request?.headers.get("cf-connecting-ip");
  const isSent = address && (verdictOn(options, "Ips", address) ?? options.sendDefaultPii);
  return isSent ? address : undefined;
}

function withRules(defaults: RequestBasics, request: RequestLike, options: Options): RequestData {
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

function cookiesOf({ headers }: RequestLike, options: Options): RequestData["cookies"] {
  const behavior = options.dataCollection?.cookies;
  const isDenyList = typeof behavior === "object" && behavior && "deny" in behavior;
  const isBlanket =
    behavior === true || isDenyList || options.requestDataOptions?.allowedCookies === true;
  let cookies: RequestData["cookies"];
  for (const pair of headers.get("cookie")?.split(NEXT_COOKIE, MAX_COOKIES) ?? []) {
    const [name = "", ...rest] = pair.trim().split("=");
    if (!(verdictOn(options, "Cookies", name) ?? isDenyList)) continue;
    const value = rest.join("=");
    cookies ??= {};
    cookies[name] = isBlanket && value.length > LONGEST_PLAIN_COOKIE ? FILTERED : value;
  }
  return cookies;
}
