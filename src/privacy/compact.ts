// The scrubber of the tiny preset. docs/tiny.md lists what only the full one catches.

import { read } from "../support/read.js";
import { FILTERED, scrubWithin } from "./filtered.js";

/** How a secret's name ends. */
const NAME =
  /(?:pass.?(?:wd|word|phrase)\w{0,16}|secrets?|credentials?|authorization|cookies?|(?<!first.)token|(?:[\w?&-]|api )keys?|auth|jwt|pwd|otp|ssn|cv[vc]|[cx]srf|signature|sess(?:ion)?(?:.?id)?|verifier|[?&#]code|(?<![a-z])(?:pass|pin|sid|sig))(?:.?(?:string|hash|code|\d+))?(?![\w-])/i;

/**
 * As in token=…, user[token]=…, "token": …, 'token' => …, and --token …. A placeholder is left
 * alone, and so are what says "none" and the status or plain word that a sentence gives as a reason.
 */
const SEPARATOR =
  /(?:\\*["']?(?:\]|%5D)? *(?:=>?|:)|(?<=--[\w-]+) )\s*(?![\s>]|\?(?!\w)|\$\d\b|null|true|false|\[Filt|(?<=\w \w*(?:token|session|key|auth): )(?:\d{3}|[a-z_]{2,16})[.,:]?(?:\s|$))/;

/** In quotes, or to the line's end for a list, an object or a header, or else one word. */
const VALUE =
  /(?:(?<q>\\*["'])(?:(?!\k<q>)\\?[\s\S])*|(?:[[{]|(?<=(?:cookie|authorization): *)).*|(?:b[a-z]+ )?[^\s&"\\]+)/;

const ASSIGNMENT = new RegExp(`(${NAME.source}${SEPARATOR.source})${VALUE.source}`, "gi");

/**
 * In turn: a URL's user and password, a bearer token, a private key or a refused row, a mailed
 * link's token, a password's hash, a JWT, and well-known keys.
 */
const SHAPES =
  /(?<=:\/\/)(?!git@)(?:[^\s"/:]*:(?!\d+\/)[^\s"]{1,256}|[^\s"/?#]+)(?=@)|(?<=[Bb]earer )(?!token |auth|cred|error=)[^\s"',;\\&]+|(?<=PRIVATE KEY-----|row contains )[\s\S]+|(?<=(?:reset|verif|invit)\S{0,16}\/)[\w-]{16,}(?![\w.-])|\$(?:2.\$|argon2)\S+|\b(?:eyJ[\w-]+\.|sk-|[sr]k_(?:live|test)_|whsec_|gh[pousr]_|github_pat_|xox.-|AIza|A[KS]IA)[\w.-]{16,}/g;

export function scrubText(text: string): string {
  const named = NAME.test(text) ? text.replace(ASSIGNMENT, `$1$2${FILTERED}`) : text;
  return named.replace(SHAPES, FILTERED);
}

/** One lone surrogate makes Sentry refuse the whole event, and a cut can leave one. */
export function cleanText(text: string, limit: number): string {
  return scrubWithin(text, limit, scrubText).toWellFormed();
}

export function hasSecretName(text: string): boolean {
  return NAME.test(text.slice(-100));
}

/** What names an entry: its key, the `name` beside a `value`, or the item before it in a pair. */
export function labelOf(source: object, key: string | number): unknown {
  if (typeof key === "number") return key % 2 && read(source, key - 1);
  // An OAuth code, and the claims on the error that refuses a JWT.
  if (key === "code" || key === "payload")
    return (read(source, "grant_type") || read(source, "claim")) && "token";
  return key === "value" ? read(source, "name") : key;
}

/** A key that holds a path opens nothing. */
export function findsSomething(key: string | number, value: unknown): boolean {
  return typeof value === "string" && /key$/i.test(key as string) && /^[^\d/]*\/\D*$/.test(value);
}
