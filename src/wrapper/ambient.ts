// The functions that act on the current invocation, in the call shapes of Sentry's own SDKs.
// A capture returns its event id at once; the `onDelivery` option tells how it ended.

import type * as api from "../kernel/api.js";
import type { BreadcrumbHint, CaptureHint } from "../kernel/api.js";
import type {
  BreadcrumbInput,
  Context,
  Event,
  EventProcessor,
  Extras,
  Primitive,
  SeverityLevel,
  Tags,
  UserInput,
} from "../kernel/event/types.js";
import { callApplication, markEntry } from "../support/own-frames.js";
import {
  childScope,
  currentScope,
  findScope,
  isolatedScope,
  isolationScope,
  runInScope,
} from "./current.js";

export function captureException(error: unknown, hint?: CaptureHint): string {
  const scope = currentScope();
  scope.captureException(error, hint, captureException);
  return scope.lastEventId() as string;
}

export function captureMessage(message: string, levelOrHint?: SeverityLevel | CaptureHint): string {
  const scope = currentScope();
  scope.captureMessage(message, levelOrHint, captureMessage);
  return scope.lastEventId() as string;
}

export function captureEvent(event: Event, hint?: CaptureHint): string {
  const scope = currentScope();
  scope.captureEvent(event, hint);
  return scope.lastEventId() as string;
}

export function addBreadcrumb(breadcrumb: BreadcrumbInput, hint?: BreadcrumbHint): void {
  isolationScope().addBreadcrumb(breadcrumb, hint);
}

export function addEventProcessor(processor: EventProcessor): void {
  isolationScope().addEventProcessor(processor);
}

export function setTag(key: string, value: Primitive): void {
  isolationScope().setTag(key, value);
}

export function setTags(tags: Tags): void {
  isolationScope().setTags(tags);
}

export function setExtra(key: string, value: unknown): void {
  isolationScope().setExtra(key, value);
}

export function setExtras(extras: Extras): void {
  isolationScope().setExtras(extras);
}

export function setContext(name: string, context: Context | null): void {
  isolationScope().setContext(name, context);
}

export function setUser(user: UserInput | null): void {
  isolationScope().setUser(user);
}

export function getCurrentScope(): api.Scope {
  return currentScope(true);
}

export function getIsolationScope(): api.Scope {
  return isolationScope();
}

/** What is set on `scope` applies to captures inside the callback, across awaits too. */
export function withScope<Result>(callback: (scope: api.Scope) => Result): Result {
  markEntry(withScope);
  const scope = childScope(currentScope());
  return runInScope(scope, () => callApplication(callback, undefined, [scope]));
}

/** Like `withScope`, but what `setTag` and its kin set inside also ends with the callback. */
export function withIsolationScope<Result>(callback: (scope: api.Scope) => Result): Result {
  markEntry(withIsolationScope);
  const scope = isolatedScope(currentScope());
  return runInScope(scope, () => callApplication(callback, undefined, [scope]));
}

export function lastEventId(): string | undefined {
  return findScope()?.lastEventId();
}

export function isEnabled(): boolean {
  const scope = findScope();
  return !!scope && scope.invocation.canSend();
}

export function flush(timeoutMs?: number): Promise<boolean> {
  return currentScope().flush(timeoutMs);
}
