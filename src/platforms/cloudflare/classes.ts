import type { Fields } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import { findScope } from "../../invocation/current.js";
import type { OptionsCallback } from "../../invocation/types.js";
import { type Host, prepareRuntime, runCall } from "./call.js";

export type PlatformClass<Env = never> = new (context: never, env: Env) => object;
export type Method = (...args: unknown[]) => unknown;

/** The runtime finds these on the instance too, where a class may define them as fields. */
const HANDLER = /^(fetch|scheduled|queue|email|tail|trace|alarm|webSocket(Message|Close|Error))$/;

const hosts = new WeakMap<object, Host>();
const overlays = new WeakMap<object, object>();

/**
 * Returns a class that constructs real instances of `Class`, so `this`, `#private` members, names
 * and `instanceof` stay as they are. Each instance then gets one more prototype, which holds the
 * wrapped methods: RPC sees only prototype methods, and the user's class is not ours to change.
 */
export function instrumentClass<Class extends PlatformClass>(
  options: OptionsCallback<never>,
  Class: Class,
  kind: string,
  construct: (host: Host, create: () => object) => object = (host, create) =>
    runCall(host, "constructor", undefined, create),
): Class {
  prepareRuntime();
  const Instrumented: Class = new Proxy(Class, {
    construct(_, args, newTarget) {
      const [context, env] = args;
      const host: Host = { options, env, context, kind, className: Class.name };
      const target = newTarget === Instrumented ? Class : newTarget;
      const instance = construct(host, () => Reflect.construct(Class, args, target)) as Fields;
      hosts.set(instance, host);
      if (!Reflect.setPrototypeOf(instance, overlayOf(Object.getPrototypeOf(instance)))) {
        warn(`${Class.name} is not reported: its instances are frozen`);
      }
      for (const name of Object.keys(instance)) {
        if (!HANDLER.test(name) || typeof instance[name] !== "function") continue;
        Reflect.set(instance, name, wrapMethod(name, instance[name] as Method));
      }
      return instance;
    },
  });
  return Instrumented;
}

function overlayOf(prototype: object): object {
  const known = overlays.get(prototype);
  if (known) return known;
  const overlay = Object.create(prototype);
  const seen = new Set(["constructor"]);
  for (
    let owner = prototype;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (!seen.has(name) && typeof descriptor.value === "function") {
        Object.defineProperty(overlay, name, {
          ...descriptor,
          value: wrapMethod(name, descriptor.value),
        });
      }
      seen.add(name);
    }
  }
  overlays.set(prototype, overlay);
  return overlay;
}

function wrapMethod(name: string, method: Method): Method {
  return new Proxy(method, {
    apply(_, instance, args) {
      const host = hosts.get(instance);
      // A call from the instance's own code belongs to the running invocation, which may catch it.
      if (!host || findScope()?.invocation.options.context === host.context) {
        return method.apply(instance, args);
      }
      return runCall(host, name, args[0], () => method.apply(instance, args));
    },
  });
}
