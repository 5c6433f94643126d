import { FILTERED } from "./filtered.js";
import { looksRandom } from "./random.js";

/** A URL's scheme and host, or else a part of a path or a key, less the words that it starts with. */
const PART = /^\w+:\/\/[^/?#]*|((?:[a-z]{2,15}[-_]){0,20})([\w+-]+)/gi;

/** Too long for a name, or long and with digits among its letters. */
const LONG = /[a-z\d]{28}|(?=[a-z]{0,15}\d)(?=\d{0,15}[a-z])[a-z\d]{16}/i;

const SHORTEST_TOKEN = 8;

/** Replaces the parts of a URL, a path or a key that look random. */
export function maskAddress(address: string): string {
  return address.replace(PART, (part, words = "", rest = "") => {
    if (looksRandom(words)) return FILTERED;
    const isToken = rest.length >= SHORTEST_TOKEN && (looksRandom(rest) || LONG.test(rest));
    return isToken ? words + FILTERED : part;
  });
}
