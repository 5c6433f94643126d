import { Scope } from "../core/client/scope.js";
import { shared } from "../core/support/shared.js";
import { warn } from "../core/support/warn.js";
import { scopeOutside } from "./outside.js";

export interface ScopeStorage {
  run<Result>(scope: Scope, work: () => Result): Result;
  getStore(): Scope | undefined;
}

/** @internal */
interface Lookup {
  storage?: ScopeStorage;
  /** Finds a scope for code that no wrapper is running. */
  findUnwrapped?(): Scope | undefined;
}

const lookup = /* @__PURE__ */ shared<Lookup>("lookup", () => ({}));

/** Each platform has its own way to AsyncLocalStorage. The first to offer one serves all. */
export function provideStorage(storage: ScopeStorage): void {
  lookup.storage ??= storage;
}

export function provideUnwrapped(find: () => Scope | undefined): void {
  lookup.findUnwrapped = find;
}

export function runningScope(): Scope | undefined {
  return lookup.storage?.getStore();
}

/** The running invocation's scope, or else what `init` provides. */
export function findScope(): Scope | undefined {
  return runningScope() ?? lookup.findUnwrapped?.();
}

/** Like `findScope`, but there is always one. */
export function currentScope(): Scope {
  return findScope() ?? scopeOutside();
}

/** Like `currentScope`, for a caller who expects what is set there to last. */
export function lastingScope(): Scope {
  const scope = currentScope();
  if (scope.isThrowaway) {
    warn(
      "What is set outside a wrapped handler after start-up is not kept, since it would reach every user's events. Use wrapHandler or withIsolationScope",
    );
  }
  return scope;
}

/** The scope that lasts for the whole invocation. */
export function isolationScope(scope = runningScope() ?? lastingScope()): Scope {
  return scope.isolation ?? scope;
}

/** A child that the ambient setters write to, so that what they set ends with it. */
export function isolatedScope(parent: Scope): Scope {
  return new Scope(parent.invocation, parent);
}

/** A short-lived child. The ambient setters go on writing to the isolation scope, as Sentry's do. */
export function childScope(parent: Scope): Scope {
  const child = isolatedScope(parent);
  child.isolation = isolationScope(parent);
  return child;
}

export function runInScope<Result>(scope: Scope, work: () => Result): Result {
  return lookup.storage ? lookup.storage.run(scope, work) : work();
}
