import type { Scope } from "../core/client/scope.js";
import { observe } from "../core/support/observe.js";
import { runInScope } from "./current.js";
import { hold, release } from "./lifetime.js";
import { reportEscaped } from "./report.js";
import type { HostedInvocation, InvocationListener, OnEnd } from "./types.js";

/**
 * Runs an invocation's handler in its scope. The caller gets the handler's own result or error, and
 * `onEscape` sees that error first.
 */
export function runInvocation<Result>(
  scope: Scope,
  handler: () => Result,
  onEscape: (scope: Scope, error: unknown) => unknown = reportEscaped,
): Result {
  hold(scope.invocation);
  const endListeners = notifyOfStart(scope);
  return runInScope(scope, () =>
    observe(handler, (hasFailed, value) => {
      if (hasFailed) onEscape(scope, value);
      for (const onEnd of endListeners) onEnd?.(hasFailed, value);
      release(scope.invocation);
    }),
  );
}

function notifyOfStart(scope: Scope): (OnEnd | undefined)[] {
  const { options, call } = scope.invocation as Required<HostedInvocation>;
  const listeners = (options.integrations ?? []) as Partial<InvocationListener>[];
  return listeners.map((listener) => listener?.onStart?.(scope, call));
}
