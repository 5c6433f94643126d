import { Scope } from "../core/client/scope.js";
import { scopeOutside } from "./outside.js";

export interface ScopeStorage {
  run<Result>(scope: Scope, work: () => Result): Result;
  getStore(): Scope | undefined;
}

/** Global, because frameworks bundle the file that calls `init` apart from the handlers. */
const DEFAULT_SCOPE: unique symbol = Symbol.for("kinglet.defaultScope");
type WithDefaultScope = { [DEFAULT_SCOPE]?: Scope };

let storage: ScopeStorage | undefined;

/** Each platform has its own way to AsyncLocalStorage. The first to offer one serves all. */
export function provideStorage(Storage: new () => ScopeStorage): void {
  storage ??= new Storage();
}

export function setDefaultScope(scope: Scope): void {
  (globalThis as WithDefaultScope)[DEFAULT_SCOPE] = scope;
}

export function runningScope(): Scope | undefined {
  return storage?.getStore();
}

/** The running invocation's scope, or else the one that `init` made. */
export function findScope(): Scope | undefined {
  return runningScope() ?? (globalThis as WithDefaultScope)[DEFAULT_SCOPE];
}

/** Like `findScope`, but there is always one. */
export function currentScope(): Scope {
  return findScope() ?? scopeOutside();
}

/** The scope that lasts for the whole invocation. */
export function isolationScope(scope = currentScope()): Scope {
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
  return storage ? storage.run(scope, work) : work();
}
