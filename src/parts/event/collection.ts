// What of a request may leave, as the options have it. Sentry's SDKs and toucan-js each have a way
// to say so. Both count in every entry, because an option that restricts data is never ignored.

/** `allow` and `deny` match any part of a name, in any case. */
export type CollectBehavior = boolean | { allow: string[] } | { deny: string[] };

export interface DataCollection {
  /** The client's IP address. */
  userInfo?: boolean;
  cookies?: CollectBehavior;
  httpHeaders?: CollectBehavior | { request?: CollectBehavior; response?: CollectBehavior };
  urlQueryParams?: CollectBehavior;
  /** Only `incomingRequest` is ever sent, and only by `kinglet/compat/cloudflare`. */
  httpBodies?: string[];
  /** Kinglet collects none of the other kinds. */
  [other: string]: unknown;
}

/** Whole names in any case, a pattern, or all or none. */
export type Allowlist = string[] | RegExp | boolean;

/** With these, nothing of a request leaves that they do not list. */
export interface RequestDataOptions {
  allowedHeaders?: Allowlist;
  allowedCookies?: Allowlist;
  allowedSearchParams?: Allowlist;
  allowedIps?: Allowlist;
}

export interface CollectionOptions {
  dataCollection?: DataCollection;
  requestDataOptions?: RequestDataOptions;
}

export type Part = "Headers" | "Cookies" | "SearchParams" | "Ips";

export function hasRules({ dataCollection, requestDataOptions }: CollectionOptions): boolean {
  return dataCollection !== undefined || requestDataOptions !== undefined;
}

/** Whether the options send this name, or keep it home. `undefined` leaves it to the default. */
export function verdictOn(
  options: CollectionOptions,
  part: Part,
  name: string,
): boolean | undefined {
  const { dataCollection, requestDataOptions } = options;
  const behavior = behaviorOf(dataCollection, part);
  const verdict =
    behavior === undefined || behavior === null ? undefined : judge(behavior, name.toLowerCase());
  if (verdict === false || !requestDataOptions) return verdict;
  const fallback = part === "Headers" && ["cf-ray", "cf-worker"];
  return isListed(requestDataOptions[`allowed${part}`] ?? fallback, name);
}

function behaviorOf(collection: DataCollection | undefined, part: Part): unknown {
  // Untyped code may turn the whole of it off.
  if (typeof collection !== "object") return collection === undefined ? undefined : false;
  const { userInfo, cookies, httpHeaders, urlQueryParams, queryParams } = collection;
  if (part === "Ips") return userInfo;
  if (part === "Cookies") return cookies;
  if (part === "SearchParams") return urlQueryParams ?? queryParams;
  const isSplit =
    typeof httpHeaders === "object" &&
    httpHeaders &&
    ("request" in httpHeaders || "response" in httpHeaders);
  return isSplit ? httpHeaders.request : httpHeaders;
}

/** What cannot be understood keeps the data home. */
function judge(behavior: unknown, name: string): boolean | undefined {
  if (behavior === true || behavior === "true") return true;
  const { allow, deny } = behavior as { allow?: unknown; deny?: unknown };
  if (deny) return holdsTerm(name, deny) ? false : undefined;
  return !!allow && holdsTerm(name, allow);
}

function holdsTerm(name: string, terms: unknown): boolean {
  return [terms].flat().some((term) => name.includes(`${term}`.toLowerCase()));
}

function isListed(list: Allowlist, name: string): boolean {
  if (list instanceof RegExp) return name.search(list) >= 0;
  return (
    list === true || [list].flat().some((each) => `${each}`.toLowerCase() === name.toLowerCase())
  );
}

/** The URL without the parameters that the options keep home, wherever it is about to go. */
export function withAllowedQuery(url: string, options: CollectionOptions): string {
  const start = hasRules(options) ? url.indexOf("?") : -1;
  if (start < 0) return url;
  const kept = url
    .slice(start + 1)
    .split("&")
    .filter((pair) => {
      const [name = ""] = new URLSearchParams(pair).keys();
      return verdictOn(options, "SearchParams", name) !== false;
    });
  return url.slice(0, start) + (kept.length ? `?${kept.join("&")}` : "");
}
