// How far the value of a secret name reaches: all of it, and none of its neighbours.

import {
  type Assignment,
  before,
  isHeaderLine,
  isInQuery,
  isPassword,
  isSpace,
} from "./assignment.js";
import { FILTERED } from "./filtered.js";
import { isReason } from "./prose.js";
import { endOfBlock, endOfBrackets, endOfQuoted, matchAt, quoteAt } from "./value-end.js";

/** A secret's place, and what stands in for it. */
type Found = [start: number, end: number, replacement?: string];

/** Up to white space, or to punctuation that starts the next field. */
const WORD = /(?:[^\s"&,;\\]|"\w|\\(?![rn"\\])|[&,;](?![\w %[\].;-]{0,40}[=:]|[\s"\\]|$))+/y;
/** A person's password may have spaces, so it goes on to the next field or the end of the line. */
const MORE_WORDS = /(?: (?![\w.-]{1,40}[=:]|[-(}\]])[^\s",;\\]+)*/y;
const MORE_COOKIES = /(?:; ?[^\s";\\]+)*/y;
/** The end of the line may be escaped, or be the end of a JSON string. */
const LINE = /(?:[^\r\n"\\]|\\(?![rn])|"(?!,"|[}\]]|$))+/y;
const SCHEME = /(?:bearer|basic|token|bot) +/iy;

export function findValue(assignment: Assignment): Found | undefined {
  const { text, separator, start } = assignment;
  const quote = quoteAt(text, start);
  if (isInQuery(assignment)) {
    // Here a quote may well close the string that holds the URL.
    if (!quote || /[\s,}\]]/.test(text[start + quote.length] ?? " ")) {
      return [start, start + matchAt(/(?:(?:bearer|basic) )?[^\s&"\\]*/iy, text, start).length];
    }
  }
  if (quote) return [start + quote.length, endOfQuoted(text, start + quote.length, quote)];

  // A console puts a class's name before the brackets.
  const bracket =
    start +
    matchAt(/(?:[A-Z]\w{0,40}(?:\(\d+\))?|\[Object: null prototype\]) (?=[{[])/y, text, start)
      .length;
  const end = endOfBrackets(text, bracket);
  const jsonQuote = /^\\*"(?=\s*:)/.exec(separator)?.[0];
  if (jsonQuote !== undefined) {
    // In quotes, so that JSON stays JSON.
    const valueEnd = end > bracket ? end : start + matchAt(/[^\s,}\]]*/y, text, start).length;
    return [start, valueEnd, jsonQuote + FILTERED + jsonQuote];
  }
  if (end > bracket && !isHeaderLine(assignment))
    return [start, end + matchAt(/\w*/y, text, end).length];
  return findBareValue(assignment);
}

function findBareValue(assignment: Assignment): Found | undefined {
  const { text, separator, start } = assignment;
  const hasColon = separator.includes(":");
  const blockStart = start + matchAt(/[|>][+-]?/y, text, start).length;
  if (hasColon && /[\r\n]/.test(text.charAt(blockStart)))
    return [start, endOfBlock(text, blockStart)];

  const scheme = matchAt(SCHEME, text, start);
  const wordStart = start + scheme.length;
  if (separator.endsWith(" ") && isReason(assignment, wordStart)) return;
  if (isHeaderLine(assignment))
    return [wordStart, wordStart + matchAt(LINE, text, wordStart).length];

  const word = matchAt(WORD, text, wordStart);
  const startsLine = /(?:^|\n)[ \t]*$/.test(before(assignment));
  const mayHaveSpaces = isPassword(assignment) && (hasColon || startsLine) && !isSpace(separator);
  const rest = mayHaveSpaces ? MORE_WORDS : /cookie/i.test(assignment.name) && MORE_COOKIES;
  const more = word && rest ? matchAt(rest, text, wordStart + word.length) : "";
  // A bracket at the end belongs to what the value stands in.
  const value = (word + more).replace(/(?<=[^)}'])[)}']{1,4}$|^[)}]$/, "");
  const endsSentence = isSpace(separator) && /[.!?]$/.test(value);
  return [start, wordStart + value.length - (endsSentence ? 1 : 0)];
}
