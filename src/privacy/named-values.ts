// Finds `name: value` in a text, however it is written, and replaces the whole of a secret value.

import { findValue } from "./assigned-value.js";
import { type Assignment, before, isInQuery, isPassword, isSpace } from "./assignment.js";
import { FILTERED } from "./filtered.js";
import { type AllowedKeys, isFieldName, isHarmless, isHeaderName, isSecretName } from "./names.js";
import { matchAt } from "./value-end.js";

const SEPARATORS = [
  // { name: "token", value: … } and <input name="token" value=…
  /\\{0,7}["']?[,\s]\s{0,40}\\{0,7}["']?value\\{0,7}["']?[ \t]?[:=][ \t]?/,
  // "token": and the value on the next line
  /":\s+/,
  // token=…, "token": …, 'token' => …, user[token]=…
  /\\{0,7}["'`]?(?:\]|%5D)?[ \t]{0,40}(?:=>|:=|=|:(?!:|\/\/))[ \t]*/,
  // ["token", "…"], unless the second is the name of a field, and a multipart field
  /\\{0,7}["'](?:, ?(?=\\{0,7}["'])(?!\\*["'][^"']{0,200}["'] ?(?::|=>))|\r?\n\r?\n)/,
  // --token …, PASSWORD '…', and "the token is …"
  /[ \t]+(?:is (?=\S{0,20}\d))?/,
];

let assignments: RegExp | undefined;

/** Long, and with letters and digits mixed, as no word and no date is. */
const RANDOM_WORD =
  /["']?(?=[\w+/-]{0,30}(?:[a-z]\d+[a-z]|\d[a-z]{2,9}\d))(?!\d{4}-\d\d-)[\w+/-]{10}/iy;
/** A country, a language, a status or an error's name, as opposed to an OAuth code. */
const ORDINARY_CODE = /^(?:[A-Z]{2,3}|[a-z]{2}(?:-[A-Z]{2})?|\d{1,3}|[a-z]+(?:_[a-z]+)+)$/;

export function scrubNamedValues(text: string, allowed: AllowedKeys): string {
  assignments ??= new RegExp(
    `(?<![\\w.-])([\\w.-]+)(${SEPARATORS.map(({ source }) => source).join("|")})`,
    "gi",
  );
  let scrubbed = "";
  let copiedTo = 0;
  assignments.lastIndex = 0;
  for (let match = assignments.exec(text); match; match = assignments.exec(text)) {
    const [, name = "", separator = ""] = match;
    const assignment: Assignment = {
      text,
      name,
      nameStart: match.index,
      separator,
      start: assignments.lastIndex,
    };
    const found = namesSecret(assignment, allowed) ? findValue(assignment) : undefined;
    if (!found) continue;
    const [start, end, replacement = FILTERED] = found;
    assignments.lastIndex = end;
    if (text.slice(start, end) === replacement || holdsNoSecret(assignment, start, end)) continue;
    scrubbed += text.slice(copiedTo, start) + replacement;
    copiedTo = end;
  }
  return scrubbed + text.slice(copiedTo);
}

function namesSecret(assignment: Assignment, allowed: AllowedKeys): boolean {
  const { text, name, separator, start } = assignment;
  if (isSpace(separator)) {
    const isFlag = name.startsWith("--") && text[start] !== "-";
    const isLiteral = text[start] === "'" && isPassword(assignment);
    if (!isFlag && !isLiteral && !matchAt(RANDOM_WORD, text, start)) return false;
  }
  // A position or a status after a path, as in "POST /oauth/token: 401".
  if (
    before(assignment).endsWith("/") &&
    separator[0] === ":" &&
    matchAt(/\d{1,4}\b/y, text, start)
  )
    return false;
  if (/^(?:key|code)$/i.test(name) && !allowed?.includes(name)) {
    const isFirstInForm = assignment.nameStart === 0 && separator === "=" && text.includes("&");
    return (
      isInQuery(assignment) ||
      isFirstInForm ||
      (name === "code" && text.includes("grant_type")) ||
      /(?:api|access|secret|private) $/i.test(before(assignment))
    );
  }
  if (name === "payload" || name === "claims") return /\bclaim\\*"?:/.test(text);
  // After an escaped line break, the name starts with that escape's letter.
  const ownName = before(assignment).endsWith("\\") ? name.slice(1) : name;
  return isSecretName(ownName, allowed) && !/unexpected $/i.test(before(assignment));
}

function holdsNoSecret(assignment: Assignment, start: number, end: number): boolean {
  const { text, name, separator } = assignment;
  const value = text.slice(start, end);
  if (isHarmless(name, value) || (name === "code" && ORDINARY_CODE.test(value))) return true;
  if (!/^\\*["'], ?$/.test(separator)) return false;
  // A list of names, unless it is a pair or a list of headers.
  const isPair =
    !!matchAt(/\\*["'] ?[\])]/y, text, end) && /[[(] ?\\*["']$/.test(before(assignment));
  return isPair ? isFieldName(name, value) : !isHeaderName(name) && !name.startsWith("--");
}
