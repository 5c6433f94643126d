import { Scope } from "../kernel/scope.js";
import { shared } from "../support/shared.js";
import { isInitialized, scopeOutside } from "./outside.js";

export interface ScopeStorage {
  run<Result>(scope: Scope | undefined, work: () => Result): Result;
  getStore(): Scope | undefined;
}

/** @internal */
interface Lookup {
  scopeStorage?: ScopeStorage;
}

const lookup = /* @__PURE__ */ shared<Lookup>("lookup", () => ({}));

/** Each platform has its own way to AsyncLocalStorage. The first to offer one serves all. */
export function provideStorage(create: () => ScopeStorage): void {
  lookup.scopeStorage ??= create();
}

export function runningScope(): Scope | undefined {
  return lookup.scopeStorage?.getStore();
}

/** The running scope, or else what `init` provides. */
export function findScope(): Scope | undefined {
  return runningScope() ?? (isInitialized() ? scopeOutside() : undefined);
}

/** Like `findScope`, but there is always one. */
export function currentScope(isWriting?: boolean): Scope {
  return runningScope() ?? scopeOutside(isWriting);
}

/** The scope that lasts for the whole invocation. */
export function isolationScope(scope = currentScope(true)): Scope {
  return scope.isolation ?? scope;
}

/** A child that the ambient setters write to, so that what they set ends with it. */
export function isolatedScope(parent: Scope): Scope {
  return new Scope(parent.invocation, parent);
}

/** A short-lived child. The ambient setters go on writing to the isolation scope, as Sentry's do. */
export function childScope(parent: Scope): Scope {
  return new Scope(parent.invocation, parent, isolationScope(parent));
}

/** Entering the storage is dear, so a scope that is running already is not entered again. */
export function runInScope<Result>(scope: Scope | undefined, work: () => Result): Result {
  const storage = lookup.scopeStorage;
  return storage && storage.getStore() !== scope ? storage.run(scope, work) : work();
}
