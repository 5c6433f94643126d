// What follows a secret's name in a sentence is mostly the reason for a failure, and must stay.

import { type Assignment, before, isHeaderLine, isPassword } from "./assignment.js";
import { looksRandom } from "./random.js";
import { matchAt } from "./value-end.js";

/** How a sentence about a secret goes on, as in "token: expired" or "token: invalid_grant". */
const USUAL_WORD =
  /(?:expired|invalid|missing|required|malformed|revoked|failed|unknown|unauthorized|forbidden|empty|undefined|null|not?|is|was|has|must|should|cannot|too|expected|and|or|flag|flow|option|tokens?|header|scheme|auth|authentication|authorization|credentials?|string|\w{0,30}Error)(?:[_/][a-z-]+)?(?=[.,:;)"']*(?:\s|$|[,}]))/iy;

/** As in 429, HTTP 429, -32603, P2002, ECONNRESET and D1_ERROR. */
const ERROR_CODE =
  /(?:[3-5]\d\d|HTTP|-\d{1,5}|[A-Z]\d{4,5}|[A-Z]+\d+(?=:)|E[A-Z]{4,14}|[A-Z]+\d?(?:_[A-Z]+)+)(?=[.,:;)]*(?:\s|$|"))/y;

/** In lower case, capitalized, in camel case or with underscores. It ends the text, or a clause. */
const PLAIN_WORD = /[A-Z]?[a-z]{1,14}(?:[A-Z_][a-z]{1,14}){0,4}(?=[.,:;)]*(?:\s|$|"))/y;
const NEXT_WORD = /[:,]? (?:[a-z]{1,14}\b(?![=:])|["'\d])/iy;

/** Whether the text at `position` is words, and so no token. */
export function startsProse(text: string, position: number, isInSentence: boolean): boolean {
  return !!matchAt(USUAL_WORD, text, position) || (isInSentence && countWords(text, position) > 1);
}

/** A machine's secret is one odd word. A person's may be any words, and a PIN any short number. */
export function isReason(assignment: Assignment, position: number): boolean {
  const { text, name, separator } = assignment;
  if (matchAt(USUAL_WORD, text, position)) return true;
  if (!separator.includes(":") || /pin|otp|cv|code/i.test(name)) return false;
  const isInSentence = /[a-z\d] $/i.test(before(assignment)) && /^[a-z]+$/i.test(name);
  if (isInSentence && matchAt(ERROR_CODE, text, position)) return true;
  const words = isPassword(assignment) ? 0 : countWords(text, position);
  const mayBeChosen = /secret/i.test(name);
  return isInSentence
    ? words > (mayBeChosen ? 1 : 0)
    : words > 1 && !mayBeChosen && !isHeaderLine(assignment);
}

/** Up to two. */
function countWords(text: string, position: number): number {
  const word = matchAt(PLAIN_WORD, text, position);
  if (!word || looksRandom(word)) return 0;
  return matchAt(NEXT_WORD, text, position + word.length) ? 2 : 1;
}
