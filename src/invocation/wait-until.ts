import type { WaitUntilContext } from "../core/client/options.js";
import { observe } from "../core/support/observe.js";
import { findScope } from "./current.js";
import { hold, release } from "./lifetime.js";
import { reportEscaped } from "./report.js";
import type { HostedInvocation } from "./types.js";

type WaitUntil = WaitUntilContext["waitUntil"];

/** Each method's watching twin. A twin is its own, so a context that comes by again stays as it is. */
const twins = new WeakMap<WaitUntil, WaitUntil>();

/**
 * Makes work given to `waitUntil` a part of the running invocation. Its rejections, which reach no
 * listener, are reported and reject as before. The method is shadowed on the real context, since
 * workerd refuses any stand-in.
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
    apply: (_, context, args) => original.call(context, watch(args[0])),
  });
  twins.set(original, twin).set(twin, twin);
  return twin;
}

function watch(work: Promise<unknown>): Promise<unknown> {
  const scope = findScope();
  if (!scope) return work;
  const invocation: HostedInvocation = scope.invocation;
  hold(invocation);
  return observe(
    () => work,
    (hasFailed, error) => {
      const mechanism = `${invocation.call?.mechanismPrefix}wait_until`;
      if (hasFailed) reportEscaped(scope, error, { mechanism, isBackground: true });
      release(invocation);
    },
  );
}
