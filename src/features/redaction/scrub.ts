import type { Event } from "../../kernel/event/types.js";
import { FILTERED } from "../../privacy/filtered.js";
import { squash } from "../../privacy/names.js";
import { rewriteItem } from "./rewrite.js";

export interface ScrubOptions {
  /** More secret keys. A string matches a whole key, in any case and with any separators. */
  keys?: (string | RegExp)[];
  /** Replaced wherever they match. */
  patterns?: RegExp[];
  emails?: boolean;
  ips?: boolean;
}

const EMAIL =
  /(?<![\p{L}\d._%+-])[\p{L}\d._%+-]+(?:@|%40)[\p{L}\d-]{1,63}(?:\.[\p{L}\d-]{1,63}){0,8}\.\p{L}{2,63}/gu;

// Not after "name/", which is how a user agent writes a four-part version.
const IPV4 =
  /(?<![\w.]|\w\/)(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\w|\.\d)/g;

// Eight groups, or fewer around a "::". A time of day is neither.
const IPV6 =
  /(?<![\w:])(?:(?:[\da-f]{1,4}:){7}[\da-f]{1,4}|(?=:{0,2}[\da-f])(?:[\da-f]{1,4}(?::[\da-f]{1,4}){0,6})?::(?:[\da-f]{1,4}(?::[\da-f]{1,4}){0,6})?)(?![\w:])/gi;

/** A `beforeSend` hook that removes more than the defaults do. */
export function scrub({
  keys = [],
  patterns = [],
  emails,
  ips,
}: ScrubOptions): (event: Event) => Event {
  // Everything is prepared inside the hook, because wrappers build their options per request.
  return (event) => {
    const everywhere = patterns.map(
      ({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`),
    );
    if (emails) everywhere.push(EMAIL);
    if (ips) everywhere.push(IPV4, IPV6);
    return rewriteItem(event, {
      text: (text) => everywhere.reduce((rest, pattern) => rest.replace(pattern, FILTERED), text),
      isSecretKey: (key) =>
        keys.some((wanted) =>
          typeof wanted === "string" ? squash(wanted) === squash(key) : key.search(wanted) >= 0,
        ),
    });
  };
}
