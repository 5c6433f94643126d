import type { WaitUntilContext } from "../../core/client/options.js";
import { callApplication, markEntry } from "../../core/support/own-frames.js";
import { read } from "../../core/support/read.js";
import { runningScope } from "../../invocation/current.js";
import type { OptionsCallback, WrapperOptions } from "../../invocation/types.js";
import { isRunningIn } from "./call.js";
import { instrumentClass, type PlatformClass } from "./classes.js";
import { type Method, methodNamesOf, runCall } from "./methods.js";
import type { WorkerWrapper } from "./signatures.js";
import { prepareWrapper } from "./strays.js";

export const HANDLERS = ["fetch", "scheduled", "queue", "email", "tail", "trace"];

/**
 * Wraps a Worker's handlers, or a `WorkerEntrypoint` class, so that each invocation has a scope of
 * its own and what it throws is reported. What is passed in is not changed.
 */
export const withSentry = wrapWorker as WorkerWrapper<WrapperOptions>;

function wrapWorker(options: OptionsCallback<never>, worker: object): object {
  if (typeof worker === "function") {
    return instrumentClass(options, worker as PlatformClass, { kind: "worker_entrypoint" });
  }
  prepareWrapper(options);
  const wrapped = Object.setPrototypeOf({ ...worker }, worker);
  for (const name of new Set([...HANDLERS, ...methodNamesOf(worker)])) {
    if (typeof wrapped[name] !== "function") continue;
    Object.defineProperty(wrapped, name, {
      value: wrapHandler(options, worker as Record<string, Method>, name),
      enumerable: HANDLERS.includes(name) || Object.hasOwn(wrapped, name),
      writable: true,
      configurable: true,
    });
  }
  return wrapped;
}

function wrapHandler(
  options: OptionsCallback<never>,
  worker: Record<string, Method>,
  name: string,
): Method {
  const isHandler = HANDLERS.includes(name);
  return new Proxy(worker[name] as Method, {
    apply: markEntry((_: Method, __: unknown, args: unknown[]) => {
      const context = args[2] as WaitUntilContext | undefined;
      const host = { options, env: args[1], context, kind: isHandler ? undefined : "rpc" };
      // Looked up now, so that a mock takes effect.
      const method = worker[name] as Method;
      // Over RPC, any other method is called as a handler is. Else it is the application's call.
      const isFromRuntime = isHandler
        ? !isRunningIn(host)
        : !runningScope() && typeof read(context, "waitUntil") === "function";
      if (!isFromRuntime) return callApplication(method, worker, args);
      return runCall(host, name, args[0], () => callApplication(method, worker, args));
    }),
  });
}
