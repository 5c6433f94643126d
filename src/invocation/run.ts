import { keepAlive } from "../core/client/delivery.js";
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
  const invocation: HostedInvocation = scope.invocation;
  hold(invocation);
  const notifyOfEnd = notifyOfStart(scope);
  return runInScope(scope, () =>
    observe(handler, (hasFailed, value) => {
      if (hasFailed) onEscape(scope, value);
      else invocation.call?.onReturn?.(scope, value);
      notifyOfEnd?.(hasFailed, value);
      release(invocation);
    }),
  );
}

function notifyOfStart(scope: Scope): OnEnd | undefined {
  const { options, call, ready }: HostedInvocation = scope.invocation;
  if (ready) return notifyWhenReady(scope, ready);
  const listeners = options.integrations as Partial<InvocationListener>[] | undefined;
  if (!listeners || !call) return;
  const endListeners = listeners.map((listener) => listener?.onStart?.(scope, call));
  return (hasFailed, value) => {
    for (const onEnd of endListeners) onEnd?.(hasFailed, value);
  };
}

/** The integrations come with the options, so they hear of the start late, but they do hear. */
function notifyWhenReady(scope: Scope, ready: Promise<void>): OnEnd {
  const starting = ready.then(() => notifyOfStart(scope));
  return (hasFailed, value) =>
    keepAlive(
      scope.invocation,
      starting.then((onEnd) => onEnd?.(hasFailed, value)),
    );
}
