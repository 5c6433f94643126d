// What is removed from any text. An isolate compiles a pattern when it first runs it, so a rule is
// reached only after one of its signs.

import { PROSE } from "./assigned-value.js";
import { scrubCards } from "./cards.js";
import { isCursorName } from "./fields.js";
import { FILTERED } from "./filtered.js";
import { scrubNamedValues } from "./named-values.js";
import { type AllowedKeys, isHarmless, isSecretName, NAME_SIGNS } from "./names.js";
import { scrubUrlCredentials } from "./urls.js";
import { matchAt } from "./value-end.js";

/** @internal */
export interface Rule {
  /** Wherever the rule applies, the text in lower case holds one of these, or matches this. */
  signs: string[] | RegExp;
  scrub(text: string, allowed: AllowedKeys): string;
}

/** Replaces what the pattern matches, except for its one group, which comes first. */
function shape(pattern: RegExp, ...signs: string[]): Rule {
  return {
    signs,
    scrub(text) {
      return text.replace(pattern, `$1${FILTERED}`);
    },
  };
}

/** In order: those that take a long stretch come before those that would take a part of it. */
export const RULES: Record<string, Rule> = {
  privateKey: shape(
    /()-----BEGIN[A-Z +]{1,30}KEY(?<=PRIVATE.KEY)[\s\S]*?(?:-----END[A-Z +]{1,40}-----|$)/g,
    "-----begin",
  ),
  queryParameters: shape(/((?:\n|\\n|-- )params: )(?:(?!(?:\n|\\n) +at )[\s\S])+/g, "params: "),
  // A cut may have taken the at sign after a long password.
  urlCredentials: { signs: /:\/\/(?:[^ ]{200}|[^ ]*@)/, scrub: scrubUrlCredentials },
  curlUser: shape(/( (?:-u|--user) ["']?[^\s:]{1,99}:)[^\s"']+/g, " -u ", " --user "),
  xmlElement: { signs: ["<"], scrub: scrubElements },
  namedValue: { signs: NAME_SIGNS, scrub: scrubNamedValues },
  bearer: { signs: ["bearer"], scrub: scrubBearer },
  basic: shape(/(\bBasic )(?=[a-z]*[A-Z\d][a-z]*[A-Z\d])[A-Za-z\d+/]{12,}=*/g, "basic "),
  jwt: { signs: ["eyj"], scrub: scrubBase64Json },
  stripe: shape(
    /(\b(?:pi|seti|cs)_\w{1,80}_secret_|(?<![a-z])(?=[sr]k_(?:live|test)_|whsec_)|\\[nrt](?=[sr]k_live_))[\w+/]{12,}/g,
    "k_live_",
    "k_test_",
    "whsec_",
    "_secret_",
  ),
  openAiAndAnthropic: shape(/(\\[nrt]|(?<![a-z\d-]))sk-(?=[\w-]{0,40}[A-Z\d])[\w-]{20,}/g, "sk-"),
  github: shape(
    /()(?:gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,})/g,
    "ghp_",
    "gho_",
    "ghu_",
    "ghs_",
    "ghr_",
    "_pat_",
  ),
  aws: shape(/()A[KS]IA[A-Z\d]{16}\b/g, "akia", "asia"),
  slack: shape(/()(?:xox[a-z]|xapp)-[\w-]{10,}/g, "xox", "xapp-"),
  google: shape(/()(?:AIza|GOCSPX-|ya29\.)[\w.-]{20,}/g, "aiza", "gocspx-", "ya29."),
  webhook: shape(
    /(hooks\.slack\.com\\?\/\w{1,20}\\?\/|discord(?:app)?\.com\\?\/api[\\/v\d]{1,7}webhooks\\?\/\d{1,30}\\?\/)[\w-](?:[\w/-]|\\\/)*/g,
    "hooks",
  ),
  telegram: shape(/(bot\d{5,15}:|\b\d{8,12}:(?=AA))[\w-]{20,}/g, "bot", ":aa"),
  card: { signs: /\d{4}[\d -]{9}/, scrub: scrubCards },
};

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
    /(\bbearer[ +]+)(?!(?:error|realm|scope)\w{0,20}=|[<$[])[^\s"',;\\&)]+/gi,
    (match, scheme, position) =>
      matchAt(PROSE, text, position + scheme.length) ? match : scheme + FILTERED,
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
