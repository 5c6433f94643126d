import { isData } from "../../kernel/event/exceptions.js";
import { isError } from "../../kernel/event/thrown.js";
import { type Fields, read } from "../../support/read.js";

/** What the person on call looks for first. Any other property may hold anything, so it stays home. */
const KEY_FACTS = ["code", "status", "statusCode", "retryable", "overloaded"];

const FACT_TYPES = ["string", "number", "boolean"];

/** Notes an error's key facts under its path, as in `cause.code`. Servers group by none of these. */
export function noteFacts(facts: Fields, thrown: unknown, path: string): void {
  KEY_FACTS.forEach((key) => {
    const fact = read(thrown, key);
    if (FACT_TYPES.includes(typeof fact)) facts[path + key] = fact;
  });
  const cause = read(thrown, "cause");
  // As an exception with no frames, a request id in it would split the issue.
  if (!isError(cause) && isData(cause)) facts[`${path}cause`] = cause;
}
