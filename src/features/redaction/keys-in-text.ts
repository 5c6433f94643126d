// A key that the user has listed is never prose, so unlike a default one it always loses its value.

import { FILTERED } from "../../privacy/filtered.js";
import { scrubEncoded } from "../../privacy/urls.js";
import { endOfBrackets, endOfQuoted, matchAt, quoteAt } from "../../privacy/value-end.js";

/** Up to the next field, or to the end of the line. */
const BARE_VALUE = /(?:[^\s&,;"\\}\]]| (?![\w.-]{1,40}[=:]|\s*[}\]]))*/y;

/** In JSON, a query, a form or a line of a log. */
export function scrubKeysInText(text: string, isSecretKey: (key: string) => boolean): string {
  const scrub = (part: string): string => scrubAssignments(part, isSecretKey);
  return text.includes("%") ? scrubEncoded(scrub(text), scrub) : scrub(text);
}

function scrubAssignments(text: string, isSecretKey: (key: string) => boolean): string {
  const assignment = /(?<![\w.-])([\w.-]+)(?:(\\{0,7}")|['\]]|%5D)? ?(?:=>?|:(?!\/\/))\s{0,40}/g;
  let scrubbed = "";
  let copiedTo = 0;
  for (let match = assignment.exec(text); match; match = assignment.exec(text)) {
    const [, key = "", jsonQuote = ""] = match;
    if (!isSecretKey(key)) continue;
    const quote = quoteAt(text, assignment.lastIndex);
    const start = assignment.lastIndex + quote.length;
    const end = quote
      ? endOfQuoted(text, start, quote)
      : Math.max(endOfBrackets(text, start), start + matchAt(BARE_VALUE, text, start).length);
    if (end === start) continue;
    // In quotes, so that JSON stays JSON.
    scrubbed += text.slice(copiedTo, start) + (quote ? FILTERED : jsonQuote + FILTERED + jsonQuote);
    copiedTo = end;
    assignment.lastIndex = end;
  }
  return scrubbed + text.slice(copiedTo);
}
