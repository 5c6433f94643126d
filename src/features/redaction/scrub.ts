import type { Event } from "../../kernel/event/types.js";
import type { Integration } from "../../parts/options.js";
import { FILTERED } from "../../privacy/filtered.js";
import { squash } from "../../privacy/names.js";
import { warn } from "../../support/warn.js";
import { scrubKeysInText } from "./keys-in-text.js";
import { removerOf } from "./redact-secrets.js";
import { createRedactor } from "./redactor.js";
import { type Rules, rewriteItem } from "./rewrite.js";

export interface ScrubOptions {
  /** More secret keys. A string matches a whole key, in any case and with any separators. */
  keys?: (string | RegExp)[];
  /** Replaced wherever they match. */
  patterns?: RegExp[];
  emails?: boolean;
  ips?: boolean;
}

export interface ScrubIntegrationOptions extends ScrubOptions {
  /** Replaced wherever they appear, also URL-encoded or JSON-escaped. Unset ones are skipped. */
  values?: (string | null | undefined)[];
}

// Not an image such as logo@2x.png.
const EMAIL =
  /(?<![\p{L}\d._%+-])[\p{L}\d._%+-]+(?:@|%(?:25)?40)(?!\dx\.)[\p{L}\d-]{1,63}(?:\.[\p{L}\d-]{1,63}){0,8}\.\p{L}{2,63}/gu;

// Not after "name/", which is how a user agent writes a four-part version.
const IPV4 =
  /(?<![^\W_]|\.|\w\/)(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\w|\.\d)/g;

// Eight groups, or fewer around a "::". A time of day is neither.
const IPV6 =
  /(?<![\w:])(?:(?:[\da-f]{1,4}:){7}[\da-f]{1,4}|(?=:{0,2}[\da-f])(?:[\da-f]{1,4}(?::[\da-f]{1,4}){0,6})?::(?:[\da-f]{1,4}(?::[\da-f]{1,4}){0,6})?)(?![\w:])/gi;

/** A `beforeSend` hook that removes more from errors. `scrubIntegration` covers every kind of item. */
export function scrub(options: ScrubOptions): (event: Event) => Event {
  // Everything is prepared inside the hook, because wrappers build their options per request.
  return (event) => rewriteItem(event, rulesOf(options));
}

/** Removes more than the defaults do, after every hook, from all that Kinglet sends. */
export function scrubIntegration(options: ScrubIntegrationOptions = {}): Integration {
  return createRedactor("Scrub", () => integrationRulesOf(options));
}

function integrationRulesOf({
  keys,
  patterns,
  values,
  emails,
  ips,
  ...others
}: ScrubIntegrationOptions): Rules {
  for (const name in others) warn(`scrubIntegration has no option ${name}`);
  const listedKeys = listed(
    "keys",
    keys,
    (key) => typeof key === "string" || key instanceof RegExp,
  );
  const { text, isSecretKey } = rulesOf({
    keys: listedKeys,
    patterns: listed("patterns", patterns, (pattern) => pattern instanceof RegExp),
    emails,
    ips,
  });
  const removeValues = removerOf(
    listed("values", values, (value) => typeof value !== "object").map(String),
  );
  const scrubText = (given: string): string => text(removeValues(given));
  // An attribute's key may be a path, as in `customer.dateOfBirth`.
  const isListed = (key: string): boolean =>
    isSecretKey(key) || isSecretKey(key.slice(key.lastIndexOf(".") + 1));
  return {
    text: (given) => scrubText(listedKeys.length ? scrubKeysInText(given, isListed) : given),
    isSecretKey: isListed,
    isLabel: isListed,
    isSecretNumber: (value) => scrubText(`${value}`) === FILTERED,
  };
}

/** One item stands for a list of one, and an unset one is skipped. A wrong one keeps all items home. */
function listed<Item>(
  name: string,
  given: Item[] | undefined,
  isRight: (item: Item) => boolean,
): NonNullable<Item>[] {
  const items = ([given].flat() as Item[]).filter((item) => !!item) as NonNullable<Item>[];
  if (!items.every(isRight))
    throw new TypeError(`scrubIntegration: ${name} has an item of the wrong type`);
  return items;
}

function rulesOf({
  keys = [],
  patterns = [],
  emails,
  ips,
}: ScrubOptions): Required<Pick<Rules, "text" | "isSecretKey">> {
  const everywhere = patterns.map(
    ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`),
  );
  if (emails) everywhere.push(EMAIL);
  if (ips) everywhere.push(IPV4, IPV6);
  return {
    text: (text) =>
      everywhere.reduce(
        (rest, pattern) => rest.replace(pattern, (match) => match && FILTERED),
        text,
      ),
    isSecretKey: (key) =>
      keys.some((wanted) =>
        typeof wanted === "string" ? squash(wanted) === squash(key) : key.search(wanted) >= 0,
      ),
  };
}
