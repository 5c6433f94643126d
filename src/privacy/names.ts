// Which names say that their value is a secret.

/** Names that the user has exempted. They match in any case, and with any separators. */
export type AllowedKeys = readonly string[] | undefined;

/** Every secret name holds one of these. */
export const NAME_SIGNS =
  "pass pw secret token key auth cookie credential sig hmac sess sid jwt otp pin ssn cv srf card code verifier bearer".split(
    " ",
  );

// These read a name as its words in lower case, as in "x api key".

/** Secret wherever it stands, even run together with other words. */
const SECRET_PART =
  /pass ?(?:wd|word|phrase|code)|secret(?!ar)|credential|authorization|cookie|token(?!iz|s )|(?:api|access|private|signing|encryption) ?key/;

/** Secret as the last word: `auth`, but not `author`. */
const SECRET_END =
  /(?:\b(?:pass|pw|pin|t?otp|sid|sig|sess|hmac|verifier|bearer)|auth|jwt|pwd|ssn|cv[vc]|[cx]srf|signature|sess(?:ion)? ?id|session|card ?number|credit ?card|(?:db|user|smtp|admin)pass|\b(?:auth|pin|t?otp|mfa|access|security|verification|recovery|backup|reset|device) codes?)$/;

/** Says only in which form the secret comes. */
const FORM = /(?: (?:string|str|value|header|data|text|raw|hash|hex|base|json|sha|v))+$/;

/** A last word that tells about a secret, without being it. */
const ABOUT =
  / (?:count|type|limit|usage|length|size|id|name|at|in|expires|expiry|expiration|ttl|age|url|uri|endpoint|path|file|address|symbol|decimals|balance|status|error|scopes?|version|algorithm|method|provider|policy|consent|domain)$/;

/** Secret although it ends like one of those. */
const SECRET_ANYWAY = /(?:sess(?:ion)?|secret|access key) id$|reset ur[li]$/;

/** Keys that find things, and tokens that turn pages. */
const ORDINARY =
  /\b(?:(?:cache|idempotency|partition|sort|primary|foreign|unique|row|hash|range|object|s|r|kv|file|request|routing|query|lookup|group|shard|dedupe|message|translation|flag|feature|project|issue|public|publishable|site|websocket) key|(?:page|next|continuation|pagination) ?token)$/;

/** What stands under a secret name to say that there is none, how one is sent, or where one goes. */
const NO_SECRET = /^(?:|true|false|null|undefined|none|missing|same-origin|include|omit|%s|{})$/i;

const LONGEST_NAME = 100;

export function hasSign(text: string, signs: string[] | RegExp): boolean {
  return signs instanceof RegExp ? signs.test(text) : signs.some((sign) => text.includes(sign));
}

export function isSecretName(name: string, allowed?: AllowedKeys): boolean {
  const end = name.slice(-LONGEST_NAME);
  if (!hasSign(end.toLowerCase(), NAME_SIGNS)) return false;
  return !allowed?.some((key) => squash(key) === squash(name)) && meansSecret(end);
}

function meansSecret(name: string): boolean {
  const words = (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(" ").toLowerCase();
  if (SECRET_ANYWAY.test(words)) return true;
  if (ABOUT.test(words) || ORDINARY.test(words)) return false;
  // Odd capitals break a name into words that are none.
  const isSecretRunTogether = !words.includes("tokens ") && SECRET_PART.test(name.toLowerCase());
  if (isSecretRunTogether || SECRET_PART.test(words)) return true;
  const subject = words.replace(FORM, "");
  // A bare `key` finds something. One that belongs to something, as `STRIPE_KEY` does, opens it.
  return SECRET_END.test(subject) || (subject.endsWith(" key") && /^[\w .-]+$/.test(name));
}

/** Whether a value is no secret even under a secret name: a flag, a blank, or a count. */
export function isHarmless(name: string, value: unknown): boolean {
  if (value === null || value === undefined || typeof value === "boolean") return true;
  if (typeof value !== "string" && typeof value !== "number") return false;
  const isCount =
    /(?:token|secret|cookie|credential)s$/i.test(name) && /^\d{1,9}$/.test(`${value}`);
  return isCount || NO_SECRET.test(`${value}`);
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
