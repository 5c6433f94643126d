import { scrubWithin } from "./filtered.js";
import { type AllowedKeys, hasSign } from "./names.js";
import { RULES } from "./rules.js";
import { scrubEncoded } from "./urls.js";

/** Words too short for a key, and no punctuation that assigns, quotes or encodes. */
const SHORT_WORDS = /^(?:(?:[\w+/.-]{0,9}|[a-z.-]{10,14})(?:[ !#$&()*,;>?[\]{}|]|$))*$/;
/** What may be secret even so: a card's groups, and what follows a flag or a scheme. */
const TELLTALE = /\d{4} \d|--|bearer/i;

/** A URL in a URL's query, and JSON in that. */
const MAX_ENCODINGS = 2;

/** One rule's replacement can show another rule a secret that it had passed over. */
const MAX_PASSES = 4;

/** Any rule's sign, an encoding that may hide one, or a character that is not one byte in JSON. */
export const ANY_SIGN = new RegExp(
  [
    ...RULES.map(({ signs }) =>
      signs instanceof RegExp ? signs.source : signs.replace(/[$()]/g, "\\$&"),
    ),
    /[^ !#$&-[\]-~]/.source,
  ].join("|"),
  "i",
);

/** A cheap proof that no rule applies to a text, and that it takes one byte a character in JSON. */
export function isPlainText(text: string): boolean {
  return !ANY_SIGN.test(text) || (SHORT_WORDS.test(text) && !TELLTALE.test(text));
}

/** Replaces the secrets in a text, in time linear in its length. */
export function scrubText(text: string, allowed?: AllowedKeys): string {
  let scrubbed = text;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const next = applyRules(scrubbed, allowed, 0);
    if (next === scrubbed) break;
    scrubbed = next;
  }
  return scrubbed;
}

function applyRules(text: string, allowed: AllowedKeys, encodings: number): string {
  const lower = text.toLowerCase();
  const scrubbed = RULES.reduce(
    (rest, { signs, scrub }) => (hasSign(lower, signs) ? scrub(rest, allowed) : rest),
    text,
  );
  if (encodings >= MAX_ENCODINGS || !text.includes("%")) return scrubbed;
  return scrubEncoded(scrubbed, (decoded) => applyRules(decoded, allowed, encodings + 1));
}

export function scrubAndCut(text: string, limit: number, allowed?: AllowedKeys): string {
  return scrubWithin(text, limit, (start) => scrubText(start, allowed));
}
