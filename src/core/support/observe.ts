import { isThenable } from "./read.js";

/**
 * Calls `work` and tells the callbacks how it ended. The caller gets the same value or the same
 * error, and gets it synchronously if `work` is synchronous.
 */
export function observe<Result>(
  work: () => Result,
  onFailure: (error: unknown) => void,
  onSuccess?: () => void,
): Result {
  let result: Result;
  try {
    result = work();
  } catch (error) {
    onFailure(error);
    throw error;
  }
  if (!isThenable(result)) {
    onSuccess?.();
    return result;
  }
  return Promise.resolve(result).then(
    onSuccess &&
      ((value) => {
        onSuccess();
        return value;
      }),
    (error) => {
      onFailure(error);
      throw error;
    },
  ) as Result;
}
