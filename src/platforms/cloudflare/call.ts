import { AsyncLocalStorage } from "node:async_hooks";
import type { RequestLike } from "../../core/event/request.js";
import { read } from "../../core/support/read.js";
import { provideStorage, runningScope } from "../../invocation/current.js";
import { resolveOptions } from "../../invocation/options.js";
import { watchStreams } from "../../invocation/streams.js";
import type { Call, RequestSource } from "../../invocation/types.js";
import { workersModule } from "./modules.js";
import { keepScopeInSockets } from "./sockets.js";
import { markWhenReported } from "./tail/marks.js";
import { describeCall, MECHANISM_PREFIX, type Trigger } from "./triggers.js";

/** What a Worker, or one instance of a class, brings to each of its calls. @internal */
export interface Host extends RequestSource {
  className?: string;
  /** Names the mechanism in place of the handler's name. */
  kind?: string;
  /** An `RpcTarget` may be shared, so any invocation may use it as its own. */
  isTarget?: boolean;
  onEscape?: Call["onEscape"];
}

let isPrepared = false;

/** Call before the first invocation. It does no I/O. */
export function prepareRuntime(): void {
  if (isPrepared) return;
  isPrepared = true;
  provideStorage(new AsyncLocalStorage());
  watchStreams();
  keepScopeInSockets();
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
    mechanismPrefix: MECHANISM_PREFIX,
    env: host.env,
    hostSpan() {
      return nativeSpan(host);
    },
    describe() {
      return describeCall(handler, trigger as Trigger, host.className);
    },
    onEscape: host.onEscape ?? markWhenReported,
  };
}

/** Whether the code that is running is one of this host's own invocations. */
export function isRunningIn({ context, isTarget }: Host): boolean {
  const running = runningScope()?.invocation;
  return !!running && (isTarget || (!!context && running.options.context === context));
}

interface NativeTracing {
  getActiveSpan?():
    | { isTraced: boolean; spanContext(): { traceId: string; spanId: string } }
    | undefined;
}

/** A Durable Object's `ctx` has no `tracing`, so there it comes from the module. */
function nativeSpan({ context }: Host): ReturnType<Required<Call>["hostSpan"]> {
  try {
    const tracing = read(context, "tracing") ?? read(workersModule(), "tracing");
    const span = (tracing as NativeTracing | undefined)?.getActiveSpan?.();
    return span?.isTraced ? span.spanContext() : undefined;
  } catch {
    // An older runtime has neither.
    return undefined;
  }
}
