// The scope that `init` makes. Every invocation inherits it, so only start-up may write to it.

import { Scope } from "../../core/client/scope.js";
import { describeRuntime } from "../../core/event/runtime.js";
import { shared } from "../../core/support/shared.js";
import { isolatedScope, provideUnwrapped } from "../../invocation/current.js";
import { openInside } from "../../invocation/open.js";
import { isInLambdaInvocation } from "./lambda/context.js";
import { isNextServer } from "./next/detect.js";
import { findRequestContext, MECHANISMS } from "./platform.js";
import { requestInContext } from "./requests.js";
import { nodeRequests } from "./serving.js";

/** @internal */
interface Defaults {
  scope: Scope;
  /** Absent once start-up has ended. */
  isStillStartingUp?(): boolean;
  /** By the host's own object for each request. */
  requestScopes: WeakMap<object, Scope>;
}

const holder = /* @__PURE__ */ shared<{ defaults?: Defaults }>("defaultScope", () => ({}));

export function setDefaultScope(scope: Scope): void {
  holder.defaults = { scope, isStillStartingUp: watchStartUp(), requestScopes: new WeakMap() };
  provideUnwrapped(findUnwrapped);
}

export function hasDefaultScope(): boolean {
  return !!holder.defaults;
}

/** Call before an invocation begins. */
export function endStartUp(): void {
  const defaults = holder.defaults;
  if (!defaults?.isStillStartingUp) return;
  defaults.isStillStartingUp = undefined;
  // A copy, so that a kept reference cannot write to it later.
  defaults.scope = new Scope(defaults.scope.invocation).update(defaults.scope);
}

/**
 * Start-up lasts until the first request where we would see that arrive, and else only until the
 * code that called `init` first waits. Next.js takes requests before it calls `init`.
 */
function watchStartUp(): () => boolean {
  let hasWaited = false;
  queueMicrotask(() => {
    hasWaited = true;
  });
  const seesRequests = describeRuntime().name === "node" && !isNextServer();
  const requests = nodeRequests();
  const begunBefore = requests.begun;
  return () =>
    !hasWaited ||
    (seesRequests &&
      requests.begun === begunBefore &&
      !requests.open &&
      !findRequestContext() &&
      !isInLambdaInvocation());
}

function findUnwrapped(): Scope | undefined {
  const defaults = holder.defaults;
  if (!defaults || defaults.isStillStartingUp?.()) return defaults?.scope;
  endStartUp();
  const context = findRequestContext();
  if (context) return scopeOfRequest(defaults, context);
  const scope = isolatedScope(defaults.scope);
  scope.isThrowaway = true;
  return scope;
}

function scopeOfRequest({ scope: parent, requestScopes }: Defaults, context: object): Scope {
  let scope = requestScopes.get(context);
  if (!scope) {
    const request = requestInContext(context);
    const options = { ...parent.invocation.options, initialScope: undefined, request };
    scope = openInside(parent, { options, ...MECHANISMS });
    requestScopes.set(context, scope);
  }
  return scope;
}
