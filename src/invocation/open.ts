import { createInvocation } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import { traceOf } from "./trace.js";
import type { Call, HostedInvocation } from "./types.js";
import { watchWaitUntil } from "./wait-until.js";

/** Gives one request or job a scope of its own. */
export function openInvocation(call: Call): Scope {
  const { options, parent } = call;
  const invocation: HostedInvocation = createInvocation(options, true);
  invocation.call = call;
  invocation.describe = () => {
    const facts = call.describe?.();
    return { ...facts, contexts: { trace: traceOf(invocation).context, ...facts?.contexts } };
  };
  watchWaitUntil(options.context);
  return new Scope(invocation, parent).update(options.initialScope);
}

/**
 * Like `openInvocation`, for a wrapper that may stand inside another. Then the two have their own
 * options, but one trace and one event for each error.
 */
export function openInside(parent: Scope | undefined, call: Call): Scope {
  const scope = openInvocation({ ...call, parent });
  const outer = parent?.invocation;
  if (outer?.isSingle) {
    outer.captured ??= new Map();
    const { captured, describe } = outer;
    Object.assign(scope.invocation, { captured, describe, trace: traceOf(outer) });
  }
  return scope;
}
