// The one way to be outside a request. What is set at start-up goes to the base scope, which every
// invocation inherits. Later, each call gets a scope that nobody else has.

import { Invocation } from "../kernel/invocation.js";
import { Scope } from "../kernel/scope.js";
import { newId } from "../support/id.js";
import { shared } from "../support/shared.js";
import { warn } from "../support/warn.js";

/** @internal */
interface Outside {
  base?: Scope;
  /** Whether `base` is a copy that no code from start-up holds on to. */
  isSealed?: boolean;
  /** Present after `init`, whose options are known at start-up. */
  isStartingUp?(): boolean;
  /** Gives a call after start-up a scope that can send, where the platform knows the options. */
  openScope?(isWriting: boolean): Scope | undefined;
}

const outside = /* @__PURE__ */ shared<Outside>("outside", () => ({}));

/** For `init`: begins a start-up with this scope as the base. */
export function setBase(
  base: Scope,
  isStartingUp: () => boolean,
  openScope: Outside["openScope"],
): void {
  outside.base = base;
  outside.isSealed = false;
  outside.isStartingUp = isStartingUp;
  outside.openScope = openScope;
}

/** For a platform that learns the options from its wrappers. */
export function offerScopes(openScope: Outside["openScope"]): void {
  outside.openScope ??= openScope;
}

export function isInitialized(): boolean {
  return !!outside.isStartingUp;
}

/** What was set at start-up, which ends with this. */
export function baseScope(): Scope | undefined {
  if (!outside.isSealed) outside.base = outside.base?.folded();
  outside.isSealed = true;
  return outside.base;
}

/** `isWriting` says that the caller expects what it sets there to last. */
export function scopeOutside(isWriting = false): Scope {
  const { isStartingUp, isSealed } = outside;
  // Only at module scope does workerd refuse randomness, so no request can pass for start-up.
  if (isStartingUp ? !isSealed && isStartingUp() : !newId()) {
    outside.isSealed = false;
    outside.base ??= silentScope();
    return outside.base;
  }
  if (!isStartingUp)
    warn("Called outside a wrapped handler, and before any init(): what is set here does not last");
  return outside.openScope?.(isWriting) ?? silentScope();
}

function silentScope(): Scope {
  const onDelivery = (): void =>
    warn("Nothing was sent: called outside a wrapped handler, and before any init()");
  return new Scope(new Invocation(undefined, false, { onDelivery }));
}
