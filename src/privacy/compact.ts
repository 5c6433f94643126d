// The scrubber of the tiny preset. docs/tiny.md lists what only the full one catches.

import { read } from "../support/read.js";
import { FILTERED } from "./filtered.js";

/** How a secret's name ends. */
const NAME =
  /(?:pass.?(?:wd|word|phrase)\w{0,16}|secrets?|credentials?|authorization|cookies?|token|[\w?&-]keys?|auth|jwt|pwd|otp|ssn|cv[vc]|[cx]srf|signature|sess(?:ion)?(?:.?id)?|verifier|[?&#]code|(?<![a-z])(?:pass|pin|sid|sig))(?:.?(?:string|hash|code|\d+))?(?![\w-])/i;

/** As in token=…, user[token]=…, "token": …, 'token' => …, and --token …. What says "none" is left alone. */
const SEPARATOR =
  /(?:\\*["']?(?:\]|%5D)? *(?:=>?|:)|(?<=--[\w-]+) )\s*(?![\s>]|null|true|false|\[Filt)/;

/** In quotes, or to the line's end for a list, an object or a header, or else one word. */
const VALUE =
  /(?:(?<q>\\*["'])(?:(?!\k<q>)\\?[\s\S])*|(?:[[{]|(?<=(?:cookie|authorization): *)).*|(?:b[a-z]+ )?[^\s&"\\]+)/;

const ASSIGNMENT = new RegExp(`(${NAME.source}${SEPARATOR.source})${VALUE.source}`, "gi");

/** In turn: a URL's user and password, a bearer token, a private key, a JWT, and well-known keys. */
const SHAPES =
  /(?<=:\/\/)(?:[^\s"/:]*:(?!\d+\/)[^\s"]{1,256}|[^\s"/?#]+)(?=@)|(?<=[Bb]earer )(?!token |auth|error=)[^\s"',;\\&]+|(?<=PRIVATE KEY-----)[\s\S]+|\b(?:eyJ[\w-]+\.|sk-|[sr]k_(?:live|test)_|whsec_|gh[pousr]_|github_pat_|xox.-|AIza|A[KS]IA)[\w.-]{16,}/g;

export function scrubText(text: string): string {
  const named = NAME.test(text) ? text.replace(ASSIGNMENT, `$1$2${FILTERED}`) : text;
  return named.replace(SHAPES, FILTERED);
}

export function hasSecretName(text: string): boolean {
  return NAME.test(text.slice(-100));
}

/** What names an entry: its key, the `name` beside a `value`, or the item before it in a pair. */
export function labelOf(source: object, key: string | number): unknown {
  if (typeof key === "number") return key % 2 && read(source, key - 1);
  return key === "value" ? read(source, "name") : key;
}
