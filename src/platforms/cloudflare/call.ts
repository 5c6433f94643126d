import { AsyncLocalStorage } from "node:async_hooks";
import type { RequestLike } from "../../core/event/request.js";
import { provideStorage } from "../../invocation/current.js";
import { openInvocation } from "../../invocation/open.js";
import { runInvocation } from "../../invocation/run.js";
import type { Call, Platform, RequestSource } from "../../invocation/types.js";
import { resolveOptions } from "./options.js";
import { keepScopeInStreams } from "./streams.js";
import { markForTail } from "./tail/channel.js";
import { describeCall, MECHANISM_PREFIX, type Trigger } from "./triggers.js";

/** What a Worker, or one instance of a class, brings to each of its calls. */
export interface Host extends RequestSource {
  className?: string;
  /** Names the mechanism in place of the handler's name. */
  kind?: string;
}

/** Call once before the first invocation. It does no I/O. */
export function prepareRuntime(): void {
  provideStorage(AsyncLocalStorage);
  keepScopeInStreams();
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
  return {
    options: resolveOptions(host, request),
    handler,
    mechanism: isWorkerRequest ? "auto.http.cloudflare" : MECHANISM_PREFIX + (host.kind ?? handler),
    backgroundMechanism: `${MECHANISM_PREFIX}wait_until`,
    describe: () => describeCall(handler, trigger as Trigger, host.className),
    onReported: markForTail,
  };
}

/** Runs one call from the runtime as an invocation of its own. */
export function runCall<Result>(
  host: Host,
  handler: string,
  trigger: unknown,
  work: () => Result,
): Result {
  const request = handler === "fetch" && trigger instanceof Request ? trigger : undefined;
  return runInvocation(openInvocation(callOf(host, handler, trigger, request)), work);
}
