// Lets the runtime's calls of an object's methods open invocations, without changing its class.

import type { Scope } from "../../kernel/scope.js";
import { isRequest, isResponse } from "../../support/http.js";
import { callApplication, markEntry } from "../../support/own-frames.js";
import { around, type Method } from "../../support/patch.js";
import { warn } from "../../support/warn.js";
import { runningScope } from "../../wrapper/current.js";
import { withInvocation } from "../../wrapper/open.js";
import { reportEscaped } from "../../wrapper/report.js";
import { runInvocation } from "../../wrapper/run.js";
import { callOf, type Host, isRunningIn } from "./call.js";
import { takeRpcHeaders, takeSenders } from "./carried-trace.js";
import { findRpcTargets } from "./rpc-targets.js";

const hosts = new WeakMap<object, Host>();

/** Each prototype's overlay. An overlay is its own, so an object gets one only once. */
const overlays = new WeakMap<object, object>();

/** Runs one call from the runtime as an invocation of its own. */
export function runCall<Result>(
  host: Host,
  handler: string,
  args: unknown[],
  work: () => Result,
  parent?: Scope,
): Result {
  const rpcHeaders = takeRpcHeaders(args);
  const trigger = args[0];
  const request = handler === "fetch" && isRequest(trigger) ? trigger : undefined;
  const call = callOf(host, handler, trigger, request);
  call.rpcHeaders = rpcHeaders;
  if (handler === "queue") call.senders = takeSenders(trigger);
  // Application code may pass a request on to a wrapped handler, and take no answer for one.
  if (request && !runningScope()) call.onReturn = expectResponse;
  if (!request) call.onReturn = (_, result) => watchReturnedTargets(result, host);
  return withInvocation(call, parent, (scope) => runInvocation(scope, work));
}

/** The runtime fails such a request itself, after the handler has returned. */
function expectResponse(scope: Scope, result: unknown): void {
  if (isResponse(result)) return;
  const message = `The fetch handler returned ${result === null ? "null" : typeof result}, not a Response`;
  reportEscaped(scope, { name: "TypeError", message, stack: "" });
}

/** Gives an object one more prototype, because RPC sees only prototype methods. */
export function watchMethods(instance: object, host: Host): void {
  hosts.set(instance, host);
  if (!Reflect.setPrototypeOf(instance, overlayOf(Object.getPrototypeOf(instance)))) {
    warn(`${host.className} is not reported: its instances are frozen`);
  }
}

/** The names of an object's methods, inherited ones too. No getter is run. */
export function methodNamesOf(object: object): string[] {
  const isMethod = new Map([["constructor", false]]);
  for (
    let owner = object;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    const descriptors = Object.getOwnPropertyDescriptors(owner);
    for (const name in descriptors) {
      if (!isMethod.has(name)) isMethod.set(name, typeof descriptors[name]?.value === "function");
    }
  }
  return [...isMethod.keys()].filter((name) => isMethod.get(name));
}

/**
 * An object's own code gets the class's present method, so decorators find it in their tables, a
 * mock takes effect and a stack gains no frame. Anyone else gets that method wrapped.
 */
function overlayOf(prototype: object): object {
  const known = overlays.get(prototype);
  if (known) return known;
  const overlay = Object.create(prototype);
  for (const name of methodNamesOf(prototype)) {
    const wrappers = new WeakMap<Method, Method>();
    Object.defineProperty(overlay, name, {
      configurable: true,
      get() {
        const method = Reflect.get(prototype, name, this);
        if (typeof method !== "function" || !hostToEnter(this)) return method;
        if (!wrappers.has(method)) wrappers.set(method, wrapMethod(name, method));
        return wrappers.get(method);
      },
      set(value) {
        Reflect.set(prototype, name, value, this);
      },
    });
  }
  overlays.set(prototype, overlay).set(overlay, overlay);
  return overlay;
}

export function wrapMethod(name: string, method: Method): Method {
  return around(
    method,
    markEntry((_: Method, instance: object, args: unknown[]) => {
      const host = hostToEnter(instance);
      const work = (): unknown => callApplication(method, instance, args);
      return host ? runCall(host, name, args, work) : work();
    }),
  );
}

/** Nothing for a call from the object's own invocation, which may catch what that call throws. */
function hostToEnter(instance: object): Host | undefined {
  const host = hosts.get(instance);
  return host && !isRunningIn(host) ? host : undefined;
}

function watchReturnedTargets(result: unknown, host: Host): void {
  for (const target of findRpcTargets(result)) {
    watchMethods(target, { ...host, className: target.constructor.name, isTarget: true });
  }
}
