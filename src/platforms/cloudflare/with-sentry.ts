import type { WaitUntilContext } from "../../kernel/options.js";
import { callApplication, markEntry } from "../../support/own-frames.js";
import { around, type Method } from "../../support/patch.js";
import { read } from "../../support/read.js";
import { runningScope } from "../../wrapper/current.js";
import type { OptionsCallback, WrapperOptions } from "../../wrapper/types.js";
import { type Host, isRunningIn, prepareWrapper } from "./call.js";
import { instrumentClass, type PlatformClass } from "./classes.js";
import { methodNamesOf, runCall } from "./methods.js";
import type { WorkerWrapper } from "./signatures.js";
import { HANDLERS } from "./triggers.js";

/**
 * Wraps a Worker's handlers, or a `WorkerEntrypoint` class, so that each invocation has a scope of
 * its own and what it throws is reported. What is passed in is not changed.
 */
export const withSentry = wrapWorker as WorkerWrapper<WrapperOptions>;

function wrapWorker(options: OptionsCallback<never>, worker: object): object {
  if (typeof worker === "function") {
    return instrumentClass(options, worker as PlatformClass, { callKind: "worker_entrypoint" });
  }
  prepareWrapper(options);
  const wrapped = Object.setPrototypeOf({ ...worker }, worker);
  new Set(HANDLERS.concat(methodNamesOf(worker))).forEach((name) => {
    if (typeof wrapped[name] !== "function") return;
    Object.defineProperty(wrapped, name, {
      value: wrapHandler(options, worker as Record<string, Method>, name),
      enumerable: HANDLERS.includes(name) || Object.hasOwn(wrapped, name),
      writable: true,
      configurable: true,
    });
  });
  return wrapped;
}

function wrapHandler(
  options: OptionsCallback<never>,
  worker: Record<string, Method>,
  name: string,
): Method {
  const isHandler = HANDLERS.includes(name);
  const apply = (_: Method, __: unknown, args: unknown[]): unknown => {
    const context = args[2] as WaitUntilContext | undefined;
    const host: Host = { options, env: args[1], context, callKind: isHandler ? undefined : "rpc" };
    // Looked up now, so that a mock takes effect.
    const work = (): unknown => callApplication(worker[name] as Method, worker, args);
    // Over RPC, any other method is called as a handler is. Else it is the application's call.
    const isFromRuntime = isHandler
      ? !isRunningIn(host)
      : !runningScope() && typeof read(context, "waitUntil") === "function";
    if (!isFromRuntime) return work();
    // A call with no `ctx`, as by Hono's `app.request()`, borrows that of the request around it.
    const parent = context ? undefined : runningScope();
    host.env ??= parent?.invocation.openedBy?.env;
    host.context ??= parent?.invocation.openedBy?.context;
    return runCall(host, name, args, work, parent);
  };
  return around(worker[name] as Method, markEntry(apply));
}
