import type { WaitUntilContext } from "../../core/client/options.js";
import { findScope } from "../../invocation/current.js";
import type { OptionsCallback } from "../../invocation/types.js";
import { prepareRuntime, runCall } from "./call.js";
import { instrumentClass, type Method, type PlatformClass } from "./classes.js";
import type { Handlers } from "./types.js";

const HANDLERS = ["fetch", "scheduled", "queue", "email", "tail", "trace"];

/**
 * Wraps a Worker's handlers, or a `WorkerEntrypoint` class, so that each invocation has a scope of
 * its own and what it throws is reported. What is passed in is not changed.
 */
export function withSentry<
  Env = Cloudflare.Env,
  Message = unknown,
  Worker extends Handlers<Env, Message> = Handlers<Env, Message>,
>(options: OptionsCallback<Env>, worker: Worker & Handlers<Env, Message>): Worker;
export function withSentry<Env = Cloudflare.Env, Class = PlatformClass<Env>>(
  options: OptionsCallback<Env>,
  entrypoint: Class & PlatformClass<Env>,
): Class;
export function withSentry(options: OptionsCallback<never>, worker: object): object {
  if (typeof worker === "function") {
    return instrumentClass(options, worker as PlatformClass, "worker_entrypoint");
  }
  prepareRuntime();
  const wrapped = Object.setPrototypeOf({ ...worker }, worker);
  for (const name of HANDLERS) {
    const handler = (worker as Record<string, Method | undefined>)[name];
    if (typeof handler !== "function") continue;
    wrapped[name] = new Proxy(handler, {
      apply(_, __, args) {
        const [trigger, env, context] = args as [unknown, unknown, WaitUntilContext?];
        // One wrapped handler may call another within a request.
        if (context && findScope()?.invocation.options.context === context)
          return handler.apply(worker, args);
        return runCall({ options, env, context }, name, trigger, () => handler.apply(worker, args));
      },
    });
  }
  return wrapped;
}
