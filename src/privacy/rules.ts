// What is removed from any text. An isolate compiles a pattern when it first runs it, so a rule is
// reached only after one of its signs.

import { scrubCards } from "./cards.js";
import { isCursorName } from "./fields.js";
import { FILTERED } from "./filtered.js";
import { scrubNamedValues } from "./named-values.js";
import { type AllowedKeys, isHarmless, isSecretName, NAME_SIGNS } from "./names.js";
import { startsProse } from "./prose.js";
import { looksRandom } from "./random.js";
import { scrubUrlCredentials } from "./urls.js";

/** @internal */
export interface Rule {
  /** Wherever the rule applies, the text in lower case holds one of `"a|b|c"`, or matches this. */
  signs: string | RegExp;
  scrub(text: string, allowed: AllowedKeys): string;
}

/** Replaces what the pattern matches, except for its one group, which comes first. */
function shape(pattern: RegExp, signs: Rule["signs"]): Rule {
  return {
    signs,
    scrub(text) {
      return text.replace(pattern, `$1${FILTERED}`);
    },
  };
}

/** In order: those that take a long stretch come before those that would take a part of it. */
export const RULES: Rule[] = [
  // A private key
  shape(
    /()-----BEGIN[A-Z +]{1,30}KEY(?<=PRIVATE.KEY)[\s\S]*?(?:-----END[A-Z +]{1,40}-----|$)/g,
    "-----begin",
  ),
  // The bound values of a failed query, and the row that Postgres has refused
  shape(/((?:\n|\\n|-- )params: )(?:(?!(?:\n|\\n) +at )[\s\S])+/g, "params: "),
  shape(/(row contains \()(?:(?!\)\.(?![\w ]*[,)]))[\s\S])+/g, "row contains"),
  // The secret that a unique index of Postgres or MySQL has already
  shape(
    /((?:token|secret|key)[\w ,]{0,99}\)=\(|entry '(?=[^']{0,200}' for key '\S{0,99}(?:token|secret|key)))[^)']+/gi,
    ")=(|for key",
  ),
  // A URL's credentials. A cut may have taken the at sign after a long password.
  { signs: /:\/\/(?:[^ ]{200}|[^ ]*@)/, scrub: scrubUrlCredentials },
  // curl's user
  shape(/( (?:-u|--user) ["']?[^\s:]{1,99}:)[^\s"']+/g, " -u | --user "),
  { signs: "<", scrub: scrubElements },
  { signs: "bearer", scrub: scrubBearer },
  { signs: NAME_SIGNS, scrub: scrubNamedValues },
  shape(/(\bBasic )(?=[a-z]*[A-Z\d][a-z]*[A-Z\d])[A-Za-z\d+/]{12,}=*/g, "basic "),
  { signs: "eyj", scrub: scrubBase64Json },
  { signs: "reset|verif|confirm|invit|magic|token|pass", scrub: scrubLinks },
  // A password's hash: crypt's forms, Argon2, scrypt and PBKDF2
  shape(/()(?:\$[1256y][aby]?|\$?(?:argon2|scrypt|pbkdf2)[\w:-]{0,20})\$[\w$=,./+-]{20,}/g, "$"),
  // Stripe
  shape(
    /(\b(?:pi|seti|cs)_\w{1,80}_secret_|(?<![a-z])(?=[sr]k_(?:live|test)_|whsec_)|\\[nrt](?=[sr]k_live_))[\w+/]{12,}/g,
    "k_live_|k_test_|whsec_|_secret_",
  ),
  // OpenAI and Anthropic
  shape(/(\\[nrt]|(?<![a-z\d-]))sk-(?=[\w-]{0,40}[A-Z\d])[\w-]{20,}/g, "sk-"),
  // GitHub
  shape(/()(?:gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,})/g, "ghp_|gho_|ghu_|ghs_|ghr_|_pat_"),
  // AWS
  shape(/()A[KS]IA[A-Z\d]{16}\b/g, "akia|asia"),
  // Slack
  shape(/()(?:xox[a-z]|xapp)-[\w-]{10,}/g, "xox|xapp-"),
  // Google
  shape(/()(?:AIza|GOCSPX-|ya29\.)[\w.-]{20,}/g, "aiza|gocspx-|ya29."),
  // The webhooks of Slack and Discord
  shape(
    /(hooks\.slack\.com\\?\/\w{1,20}\\?\/|discord(?:app)?\.com\\?\/api[\\/v\d]{1,7}webhooks\\?\/\d{1,30}\\?\/)[\w-](?:[\w/-]|\\\/)*/g,
    "hooks",
  ),
  // Telegram
  shape(/(bot\d{5,15}:|\b\d{8,12}:(?=AA))[\w-]{20,}/g, "bot|:aa"),
  { signs: /\d{4}[\d -]{9}/, scrub: scrubCards },
];

/** A name in angle brackets with a space after it is a placeholder, as in `deploy <token> now`. */
function scrubElements(text: string, allowed: AllowedKeys): string {
  const opening = /<([\w:.-]{1,100})(?: [^<>]{0,300})?(?<!\/)>(?=[^ ]| [^<]{0,300}<\/)/g;
  let scrubbed = "";
  let copiedTo = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const [, name = ""] = match;
    if (!isSecretName(name, allowed)) continue;
    const start = opening.lastIndex;
    const closing = text.indexOf(`</${name}>`, start);
    opening.lastIndex = closing < 0 ? text.length : closing;
    const isPlaceholder = closing < 0 && /[.,'")]/.test(text.charAt(start));
    if (isPlaceholder || isHarmless(name, text.slice(start, opening.lastIndex))) continue;
    scrubbed += text.slice(copiedTo, start) + FILTERED;
    copiedTo = opening.lastIndex;
  }
  return scrubbed + text.slice(copiedTo);
}

/** Spares prose, and a challenge such as `Bearer error="invalid_token"`. */
function scrubBearer(text: string): string {
  return text.replace(
    /(\bbearer[ +]+)(?![a-z_-]{1,30}=[^\s=]|[<$[])[^\s"',;\\&)]+/gi,
    (match, scheme, position) =>
      startsProse(text, position + scheme.length, scheme[0] === "b") ? match : scheme + FILTERED,
  );
}

/** A JWT, or any other encoded JSON that is no paging cursor. */
function scrubBase64Json(text: string): string {
  return text.replace(/(?<!(?<!\\)[a-z])eyJ[\w.-]{16,}/g, (match, position) => {
    const isCursor =
      !match.includes(".") && isCursorName(text.slice(Math.max(position - 40, 0), position));
    return isCursor ? match : FILTERED;
  });
}

/** The token of a link that was mailed, as in `/reset-password/…`. A file's name is none. */
function scrubLinks(text: string): string {
  return text.replace(
    /((?:reset|verif|confirm|invit|magic|token|password)[\w-]{0,20}\/(?:\w{1,8}\/)?)([\w%=-]{16,})(?![\w%=-]|\.\w)/gi,
    (match, path, token) => (looksRandom(token) ? path + FILTERED : match),
  );
}
