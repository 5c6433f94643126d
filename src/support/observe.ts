import { callApplication } from "./own-frames.js";
import { isThenable } from "./read.js";

export type Ended = (hasFailed: boolean, value: unknown) => void;

/**
 * Calls `work` and tells `onEnd` what it returned or threw. The caller gets the same value or the
 * same error, and gets it synchronously if `work` is synchronous.
 */
export function observe<Result>(work: () => Result, onEnd: Ended): Result {
  let result: Result;
  try {
    result = callApplication(work);
  } catch (error) {
    onEnd(true, error);
    throw error;
  }
  if (!isThenable(result)) {
    onEnd(false, result);
    return result;
  }
  return Promise.resolve(result).then(
    (value) => {
      onEnd(false, value);
      return value;
    },
    (error) => {
      onEnd(true, error);
      throw error;
    },
  ) as Result;
}

/** Calls `work` at once, and makes a promise of whatever it returns or throws. */
export async function promiseOf<Result>(work: () => Result): Promise<Awaited<Result>> {
  return work() as Awaited<Result>;
}
