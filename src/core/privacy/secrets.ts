export const FILTERED = "[Filtered]";

/** Words that make a name secret wherever they stand in it. */
const ANYWHERE =
  "pass.?(?:wd|word|phrase)|secret(?!ar)|credential|authorization|cookie|" +
  "token(?!s|iz|.?(?:count|type|limit|usage))|(?:api|access|private|signing|encryption).?key";

/** Words that make a name secret only at its end: `auth`, but not `author`. */
const AT_THE_END =
  "auth(?:.?header)?|jwt|pwd|ssn|cv[vc]|csrf|signature|session(?:.?id)?|card.?number|credit.?card|" +
  "(?:access|refresh).?tokens|\\btokens|(?<!by|com|sur)pass|(?<![a-z])(?:pin|otp|sid|sig)";

const SECRET_NAME = `(?:${ANYWHERE})[\\w-]{0,32}|${AT_THE_END}`;

const SECRET_KEY = new RegExp(`(?:${SECRET_NAME})$`, "i");

/** Each alternative captures what may stay and matches the secret after it. */
const SECRET_IN_TEXT = new RegExp(
  // password=, "password": and the names that are secret only in a query string…
  `((?:${SECRET_NAME}|[?&](?:key|code))(?:]|%5D)?(?:=|%3D|\\\\?": ?\\\\?)["']?)` +
    // …then a value that is quoted, or bare
    `(?:(?<=")(?:\\\\.|[^"])+|(?<=')[^']+|(?:bearer |basic )?[^\\s&"]+)` +
    // Bearer and a token, but not the prose "Bearer token"
    "|(bearer +(?!token(?![\\w-]))|authorization: (?:basic|token) )[\\w.~+/=%-]+" +
    // scheme://user:password@host
    "|(://)(?:[^\\s/:]*:[^\\s/]*|[^\\s/?#]+)(?=@)" +
    // a JWT, or as much of one as a cut has left
    "|(?<![a-z])eyJ[\\w.-]{16,}",
  "gi",
);

/** 13 to 19 digits with a card network's first digit, run together or in a card's groups. */
const CARD_SHAPE = /(?<!\d\.)\b[2-6]\d{3}(?:\d{9,15}|(?:[ -]\d{4}){3}|[ -]\d{6}[ -]\d{4,5})\b/g;

/**
 * Most strings fail this one cheap test, which proves that they hold no secret and take one byte a
 * character in JSON. It looks for anything but plain ASCII, for `"%=@\`, and for how tokens start.
 */
export const NEEDS_CARE = /[^ !#$&-<>?A-[\]-~]|bearer|ion: |eyJ|\b[2-6]\d{3}[\d -]{9}/i;

export function isSecretKey(key: string): boolean {
  return SECRET_KEY.test(key);
}

/** Replaces the credentials, tokens and card numbers in a text, in time linear in its length. */
export function scrubText(text: string): string {
  return text.replace(SECRET_IN_TEXT, `$1$2$3${FILTERED}`).replace(CARD_SHAPE, (candidate) => {
    let luhnSum = 0;
    [...candidate.replace(/\D/g, "")].reverse().forEach((digit, place) => {
      // Every second digit is doubled, and the digits of that are added.
      luhnSum += place % 2 ? (+digit * 2) % 9 || +digit : +digit;
    });
    return luhnSum % 10 ? candidate : FILTERED;
  });
}

/** How far past a cut we read, so that a secret which straddles it is still recognised. */
const OVERLAP = 256;

/** Scrubs a text and cuts it to `limit`, reading little more than that however long it is. */
export function scrubAndCut(text: string, limit: number): string {
  const scrubbed = scrubText(text.slice(0, limit + OVERLAP));
  const isWhole = text.length <= limit + OVERLAP;
  if (isWhole && scrubbed.length <= limit) return scrubbed;
  // What was read may itself end in half a secret, unless it ends in a replaced one.
  const safe = isWhole || scrubbed.endsWith(FILTERED) ? scrubbed : scrubbed.slice(0, -OVERLAP);
  return `${safe.slice(0, Math.max(limit - 3, 0))}...`;
}
