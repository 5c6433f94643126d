// What the ambient functions act on when no invocation is running.

import { createInvocation } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import { newId } from "../core/support/id.js";
import { warn } from "../core/support/warn.js";

let draft: Scope | undefined;
let sealed: Scope | undefined;
let openStray: (() => Scope | undefined) | undefined;

/** For a platform that can tell where a capture belongs even if its callback has lost its scope. */
export function provideStrays(open: () => Scope | undefined): void {
  openStray = open;
}

/** At start-up this is the scope that every invocation inherits. Later it is nobody else's. */
export function scopeOutside(): Scope {
  // Only at module scope does workerd refuse randomness, so no request can pass for start-up.
  const isStartingUp = !newId();
  if (isStartingUp) {
    draft ??= silentScope();
    return draft;
  }
  warn("Called outside a wrapped handler, and before any init(): what is set here does not last");
  return openStray?.() ?? silentScope();
}

/** What was set at start-up. It is a copy, so that a kept reference cannot write to it later. */
export function startupScope(): Scope | undefined {
  if (draft) sealed = new Scope(draft.invocation, sealed).update(draft);
  draft = undefined;
  return sealed;
}

function silentScope(): Scope {
  const onDelivery = (): void =>
    warn("Nothing was sent: called outside a wrapped handler, and before any init()");
  return new Scope({ ...createInvocation({ onDelivery }, false), isProvisional: true });
}
