import { allowanceOf } from "../core/client/allowance.js";
import { createInvocation } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import { awaitOptions } from "./late-options.js";
import { startupScope } from "./outside.js";
import { currentTrace, traceOf } from "./trace.js";
import type { Call, HostedInvocation } from "./types.js";
import { watchWaitUntil } from "./wait-until.js";

/** Gives one request or job a scope of its own. */
export function openInvocation(call: Call): Scope {
  const { options, lateOptions, parent = startupScope() } = call;
  const invocation: HostedInvocation = createInvocation(options, true);
  invocation.call = call;
  invocation.describe = () => ({ ...call.describe?.(), trace: traceOf(invocation) });
  if (lateOptions) awaitOptions(invocation, lateOptions);
  watchWaitUntil(options.context);
  return new Scope(invocation, parent).update(options.initialScope);
}

/**
 * Like `openInvocation`, for a wrapper that may stand inside another. Then the two have their own
 * options, but one trace, one allowance and one event for each error.
 */
export function openInside(parent: Scope | undefined, call: Call): Scope {
  const scope = openInvocation({ ...call, parent });
  const outer = parent?.invocation;
  if (outer?.isSingle) {
    outer.captured ??= new Map();
    const shared = { outer, captured: outer.captured, allowance: allowanceOf(outer) };
    Object.assign(scope.invocation, shared);
    if (!call.isDetached) scope.invocation.describe = outer.describe;
    scope.invocation.trace = currentTrace(parent as Scope);
  }
  return scope;
}

/** The call of a later piece of work that an invocation has begun, with that invocation's options. */
export function detachedCall({ call, options }: HostedInvocation): Call {
  return {
    ...(call as Call),
    // The scope is inherited, and the initial one with it, unless that came late.
    options: call?.lateOptions ? call.options : { ...options, initialScope: undefined },
    isDetached: true,
    onReturn: undefined,
  };
}
