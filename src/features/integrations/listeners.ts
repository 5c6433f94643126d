import type { Scope } from "../../kernel/scope.js";
import { warn } from "../../support/warn.js";
import { childScope, findScope, runInScope } from "../../wrapper/current.js";
import type { AmbientIntegration } from "../../wrapper/types.js";

declare module "../../kernel/scope.js" {
  /** @internal */
  interface Mode {
    isMuted?: boolean;
  }
}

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
  if (!scope || isNotifying || scope.mode?.isMuted) return;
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

/** Kinglet itself is at work in such a scope, so a hook that logs must not start more work. */
export function muted(scope: Scope): Scope {
  scope.mode = { ...scope.mode, isMuted: true };
  return scope;
}
