import { allowanceOf } from "../core/client/allowance.js";
import { createInvocation } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import { awaitOptions } from "./late-options.js";
import { startupScope } from "./outside.js";
import { traceOf } from "./trace.js";
import type { Call, HostedInvocation } from "./types.js";
import { watchWaitUntil } from "./wait-until.js";

/** Gives one request or job a scope of its own. */
export function openInvocation(call: Call): Scope {
  const { options, lateOptions, parent = startupScope() } = call;
  const invocation: HostedInvocation = createInvocation(options, true);
  invocation.call = call;
  invocation.describe = () => {
    const facts = call.describe?.();
    return { ...facts, contexts: { trace: traceOf(invocation).context, ...facts?.contexts } };
  };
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
    const { captured, describe } = outer;
    const shared = { captured, describe, trace: traceOf(outer), allowance: allowanceOf(outer) };
    Object.assign(scope.invocation, shared);
  }
  return scope;
}
