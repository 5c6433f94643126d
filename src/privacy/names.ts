// Which names say that their value is a secret.

import { detach } from "../support/read.js";
import { remember } from "../support/remember.js";
import { looksRandom } from "./random.js";

/** Names that the user has exempted. They match in any case, and with any separators. */
export type AllowedKeys = readonly string[] | undefined;

/** Every secret name holds one of these. */
export const NAME_SIGNS =
  "pass|pw|secret|token|key|auth|cookie|credential|sig|hmac|sess|sid|jwt|otp|pin|ssn|cv|srf|card|code|verifier|bearer|claim";

// These read a name as its words in lower case, as in "x api key".

/** Secret wherever it stands, even run together with other words. */
const SECRET_PART =
  /pass ?(?:wd|word|phrase|code)|secret(?!ar)|credential|authorization|cookie|token(?!iz|s )|(?:api|access|private|signing|encryption|master|license|admin|recovery) ?key/;

/** Secret as the last word: `auth`, but not `author`. */
const SECRET_END =
  /(?:\b(?:pass|pw|pin|t?otp|sid|sig|sess|hmac|verifier|bearer)|auth|jwt|pwd|ssn|cv[vc]|[cx]srf|signature|sess(?:ion)? ?id|session|card ?number|credit ?card|(?:db|user|smtp|admin)pass|\b(?:auth|pin|t?otp|mfa|access|security|verification|recovery|backup|reset|device) codes?)$/;

/** Says only in which form the secret comes. */
const FORM =
  /(?: (?:string|str|value|header|data|text|raw|hash|hex|base|json|sha|v|key|assertion))+$/;

/** A last word that tells about a secret, without being it. */
const ABOUT =
  / (?:count|type|limit|usage|length|size|id|name|at|in|expires|expiry|expiration|ttl|age|url|uri|endpoint|path|file|address|symbol|decimals|balance|status|error|scopes?|version|algorithm|method|provider|policy|consent|domain|ms|seconds|duration|time|timeout|interval|parser|store|strategy|alerts)$/;

/** Secret although it ends like one of those. */
const SECRET_ANYWAY = /(?:sess(?:ion)?|secret|access key) id$|reset ur[li]$/;

/** Keys that find things, and tokens that turn pages. */
const ORDINARY =
  /\b(?:(?:cache|idempotency|partition|sort|primary|foreign|unique|row|hash|range|object|s|r|kv|file|request|routing|query|lookup|group|shard|dedupe|message|translation|flag|feature|project|issue|public|publishable|site|websocket) key|(?:page|next|continuation|pagination) ?token)$/;

/** What stands under a secret name to say that there is none, how one is sent, or who may read it. */
const NO_SECRET =
  /^(?:|true|false|null|undefined|none|missing|same-origin|include|omit|read|write|active|(?:en|dis)abled)$/i;

/** Where one goes, in a query or a usage line. */
const PLACEHOLDER = /^(?:%s|{}|[?$:]\d?\d?|@p\d+|[$:@<][a-z_]*(?:token|key|secret|password)>?)$/i;

/** A count, or a duration such as 0.4 or 6m0s, and the names under which that is no secret. */
const MEASURE = /^\d{1,9}(?:[.hms][\d.hms]*)?$/;
const MEASURED = /(?:token|secret|cookie|credential)s$|(?:first|per).\w*token$/i;

const LONGEST_HARMLESS = 19;
const LONGEST_NAME = 100;

/** Names recur, and a pattern that runs a second time is compiled a second time. */
const kindByName = new Map<string, Kind>();

/** A bare `…Key` may open something, or only find it. */
type Kind = "secret" | "key" | "none";

export function hasSign(text: string, signs: string | RegExp): boolean {
  return signs instanceof RegExp
    ? signs.test(text)
    : signs.split("|").some((sign) => text.includes(sign));
}

export function isSecretName(name: string, allowed?: AllowedKeys): boolean {
  return kindOf(name) !== "none" && !allowed?.some((key) => squash(key) === squash(name));
}

function kindOf(name: string): Kind {
  const end = name.slice(-LONGEST_NAME);
  if (!hasSign(end.toLowerCase(), NAME_SIGNS)) return "none";
  return kindByName.get(end) ?? remember(kindByName, detach(end), readName(end));
}

function readName(name: string): Kind {
  const words = (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(" ").toLowerCase();
  if (SECRET_ANYWAY.test(words)) return "secret";
  if (ABOUT.test(words) || ORDINARY.test(words)) return "none";
  if (SECRET_PART.test(words)) return "secret";
  // Odd capitals break a name into words that are none.
  if (!words.includes("tokens ") && SECRET_PART.test(name.toLowerCase())) return "secret";
  const subject = words.replace(FORM, "");
  if (SECRET_END.test(subject)) return "secret";
  return words.includes(" key", subject.length) && /^[\w .-]+$/.test(name) ? "key" : "none";
}

/** Whether a value is no secret even under a secret name: a flag, a blank, a measure or an address. */
export function isHarmless(name: string, value: unknown): boolean {
  if (value === null || value === undefined || typeof value === "boolean") return true;
  if (typeof value !== "string" && typeof value !== "number") return false;
  const text = `${value}`;
  if (kindOf(name) === "key" && findsSomething(name, text)) return true;
  // Most secrets are longer than any of these, and so spare an isolate the patterns.
  if (text.length > LONGEST_HARMLESS) return false;
  return (
    NO_SECRET.test(text) || PLACEHOLDER.test(text) || (MEASURE.test(text) && MEASURED.test(name))
  );
}

/** A path, an address or a short word. A setting or a header, as `TEAM_KEY` is, may only be a path. */
function findsSomething(name: string, value: string): boolean {
  const form = /^[a-z][\w.]*$/.test(name) ? /[/:. #$]|^[a-z]{1,8}$/ : /\//;
  const mayOpen =
    value.length > 300 || looksRandom(value) || /[a-z]\d\d|\d[a-z]{2}|secret|pass/i.test(value);
  return !mayOpen && form.test(value);
}

/** A header's value may have any characters, and is never the name of another field. */
export function isHeaderName(name: string): boolean {
  return /^(?:cookie|authorization|[a-z\d]+(?:-[a-z\d]+)+)$/i.test(name);
}

/** Whether `next`, after the secret name in a list, is only one more name. */
export function isFieldName(name: string, next: unknown): boolean {
  const common =
    /^(?:user|first|last|confirm|new|old)?_?(?:e-?mail|name|id|phone|login|address|role|password|token)$/i;
  return !isHeaderName(name) && typeof next === "string" && common.test(next);
}

export function squash(name: string): string {
  return name.toLowerCase().replace(/[\s._-]/g, "");
}
