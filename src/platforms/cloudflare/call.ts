import { AsyncLocalStorage } from "node:async_hooks";
import type { RequestLike } from "../../core/event/request.js";
import { provideStorage, runningScope } from "../../invocation/current.js";
import type { Call, Platform, RequestSource } from "../../invocation/types.js";
import { resolveOptions } from "./options.js";
import { keepScopeInSockets } from "./sockets.js";
import { keepScopeInStreams, watchBody } from "./streams.js";
import { markForTail } from "./tail/channel.js";
import { describeCall, MECHANISM_PREFIX, type Trigger } from "./triggers.js";

/** What a Worker, or one instance of a class, brings to each of its calls. */
export interface Host extends RequestSource {
  className?: string;
  /** Names the mechanism in place of the handler's name. */
  kind?: string;
  /** An `RpcTarget` may be shared, so any invocation may use it as its own. */
  isTarget?: boolean;
}

let isPrepared = false;

/** Call before the first invocation. It does no I/O. */
export function prepareRuntime(): void {
  if (isPrepared) return;
  isPrepared = true;
  provideStorage(AsyncLocalStorage);
  keepScopeInStreams();
  keepScopeInSockets();
}

export function cloudflarePlatform(): Platform {
  prepareRuntime();
  return (source, request) => callOf(source, "fetch", request, request);
}

/** One call from the runtime. `trigger` is the handler's first argument. */
export function callOf(
  host: Host,
  handler: string,
  trigger?: unknown,
  request?: RequestLike,
): Call {
  const isWorkerRequest = !host.kind && handler === "fetch";
  const { options, lateOptions } = resolveOptions(host, request);
  return {
    options,
    lateOptions,
    handler,
    mechanism: isWorkerRequest ? "auto.http.cloudflare" : MECHANISM_PREFIX + (host.kind ?? handler),
    backgroundMechanism: `${MECHANISM_PREFIX}wait_until`,
    describe: () => describeCall(handler, trigger as Trigger, host.className),
    onReturn: request && watchBody,
    onReported: markForTail,
  };
}

/** Whether the code that is running is one of this host's own invocations. */
export function isRunningIn({ context, isTarget }: Host): boolean {
  const running = runningScope()?.invocation;
  return !!running && (isTarget || (!!context && running.options.context === context));
}
