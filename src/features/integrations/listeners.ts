import type { Scope } from "../../core/client/scope.js";
import { warn } from "../../core/support/warn.js";
import { childScope, findScope, runInScope } from "../../invocation/current.js";
import type { AmbientIntegration } from "../../invocation/types.js";

let isNotifying = false;

/**
 * Calls `notify` for each of the current invocation's integrations that has `method`.
 * A patched global serves the whole isolate, so this keeps it to those who asked for it.
 */
export function notifyListeners<Listener extends AmbientIntegration>(
  method: keyof Listener,
  notify: (listener: Listener, scope: Scope) => void,
  scope = findScope(),
): void {
  if (!scope || isNotifying || scope.isMuted) return;
  isNotifying = true;
  try {
    for (const integration of scope.invocation.options.integrations ?? []) {
      if (!(integration as Listener | undefined)?.[method]) continue;
      const child = muted(childScope(scope));
      runInScope(child, () => notify(integration as Listener, child));
    }
  } catch (error) {
    warn("An integration threw", error);
  } finally {
    isNotifying = false;
  }
}

export function muted(scope: Scope): Scope {
  scope.isMuted = true;
  return scope;
}
