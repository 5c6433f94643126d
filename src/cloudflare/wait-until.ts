import type { WaitUntilContext } from "../client/types.js";
import { findScope } from "../context/current.js";
import { reportUncaught } from "./report.js";
import { MECHANISM_PREFIX } from "./triggers.js";

/**
 * Reports rejections of promises given to `ctx.waitUntil`, which reach no listener, and lets them
 * reject as before. The method is shadowed on the real `ctx`, since workerd refuses any stand-in.
 */
export function watchWaitUntil(context?: WaitUntilContext): void {
  // An own method is ours from an earlier call, or a test's mock.
  if (!context?.waitUntil || Object.hasOwn(context, "waitUntil")) return;
  Reflect.defineProperty(context, "waitUntil", {
    value: waitUntil,
    writable: true,
    configurable: true,
  });
}

function waitUntil(this: WaitUntilContext, promise: Promise<unknown>): void {
  const scope = findScope();
  const watched = Promise.resolve(promise).catch((error) => {
    if (scope) reportUncaught(scope, error, `${MECHANISM_PREFIX}wait_until`);
    throw error;
  });
  (Object.getPrototypeOf(this) as WaitUntilContext).waitUntil.call(this, watched);
}
