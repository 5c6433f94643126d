import type { WaitUntilContext } from "../client/types.js";
import { findScope } from "../context/current.js";
import { reportUncaught } from "./report.js";
import { MECHANISM_PREFIX } from "./triggers.js";

type WaitUntil = WaitUntilContext["waitUntil"];

/** Each method's watching twin. A twin is its own, so a context that comes by again stays as it is. */
const twins = new WeakMap<WaitUntil, WaitUntil>();

/**
 * Reports rejections of promises given to `ctx.waitUntil`, which reach no listener, and lets them
 * reject as before. The method is shadowed on the real `ctx`, since workerd refuses any stand-in.
 */
export function watchWaitUntil(context?: WaitUntilContext): void {
  const original = context?.waitUntil;
  if (typeof original !== "function") return;
  const value = twins.get(original) ?? twinOf(original);
  Reflect.defineProperty(context as object, "waitUntil", {
    value,
    writable: true,
    configurable: true,
  });
}

function twinOf(original: WaitUntil): WaitUntil {
  const twin = new Proxy(original, {
    apply(_, context, [promise]) {
      const scope = findScope();
      const watched = Promise.resolve(promise).catch((error) => {
        if (scope) reportUncaught(scope, error, `${MECHANISM_PREFIX}wait_until`);
        throw error;
      });
      return original.call(context, watched);
    },
  });
  twins.set(original, twin).set(twin, twin);
  return twin;
}
