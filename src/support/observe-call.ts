// A library's promise may have members of its own, as the `withResponse` of OpenAI's has, or the
// pipelined calls of an RPC result. And it may be lazy: Drizzle runs a query for each `then`.

import { type Ended, observe } from "./observe.js";
import { callApplication } from "./own-frames.js";
import { around, type Method } from "./patch.js";
import { type Fields, isThenable } from "./read.js";

const PROMISE_METHODS: unknown[] = ["then", "catch", "finally"];

/** Like `observe`, for a result that the application goes on to use. `onEnd` is called once. */
export function observeCall<Result>(work: () => Result, onEnd: Ended): Result {
  let hasEnded = false;
  const endOnce: Ended = (hasFailed, value) => {
    if (!hasEnded) onEnd(hasFailed, value);
    hasEnded = true;
  };
  let result: Result;
  try {
    result = callApplication(work);
  } catch (error) {
    onEnd(true, error);
    throw error;
  }
  return follow(result, endOnce);
}

function follow<Result>(result: Result, onEnd: Ended): Result {
  const hasOwnMembers =
    isThenable(result) &&
    (Object.getPrototypeOf(result) !== Promise.prototype || Object.keys(result).length > 0);
  return hasOwnMembers ? (standInFor(result, onEnd) as Result) : observe(() => result, onEnd);
}

/**
 * Awaits the thenable once, for all who await the stand-in, or for nobody, so that a floating
 * rejection still floats. If one of its methods has led to another thenable, it follows that instead.
 */
function standInFor(thenable: PromiseLike<unknown>, onEnd: Ended): object {
  let settled: PromiseLike<unknown> | undefined;
  let isAwaited = false;
  let isPassedOver = false;
  let isInOtherHands = false;
  const settle = (): PromiseLike<unknown> => {
    settled ??= observe(() => thenable, onEnd);
    return settled;
  };
  // It begins in this async context, but after the code that is running has had its say.
  const begun = Promise.resolve().then(() => {
    if (isPassedOver) return;
    return isInOtherHands && !isAwaited ? onEnd(false, undefined) : settle();
  });

  const callMethod = (method: Method, _: unknown, args: unknown[]): unknown => {
    const next = Reflect.apply(method, thenable, args);
    // A lazy query that goes into a batch, or is prepared, must not run by itself too.
    isInOtherHands = !(thenable instanceof Promise);
    if (!isThenable(next)) return next;
    isPassedOver = true;
    return follow(next, onEnd);
  };
  // A proxy may not answer differently for a member that its target has frozen.
  return new Proxy(hasFrozenMethod(thenable) ? Object.create(thenable) : thenable, {
    get(_, key) {
      const member = (thenable as unknown as Fields)[key as string];
      if (typeof member !== "function" || key === "constructor") return member;
      if (PROMISE_METHODS.includes(key)) {
        isAwaited = true;
        return (...args: unknown[]) => (begun.then(settle)[key as "then"] as Method)(...args);
      }
      // Whoever takes another way to the result hears of its failure there.
      begun.catch(() => {});
      // A pipelined RPC member is a thenable itself, and workerd refuses a proxy of one.
      return isThenable(member) ? member : around(member as Method, callMethod);
    },
  });
}

function hasFrozenMethod(thenable: object): boolean {
  return Object.values(Object.getOwnPropertyDescriptors(thenable)).some(
    ({ configurable, value }) => !configurable && typeof value === "function",
  );
}
