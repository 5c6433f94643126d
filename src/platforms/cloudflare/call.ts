import type { RequestLike } from "../../kernel/event/request.js";
import type { Call } from "../../kernel/invocation.js";
import { patchOnce } from "../../support/patch.js";
import { read } from "../../support/read.js";
import { runningScope } from "../../wrapper/current.js";
import { resolveOptions, whenKnown } from "../../wrapper/options.js";
import { watchStreams } from "../../wrapper/streams.js";
import type { OptionsCallback, RequestSource } from "../../wrapper/types.js";
import { workersModule } from "./modules.js";
import { noteOptions, noteWrapper } from "./outside.js";
import { keepScopeInSockets } from "./sockets.js";
import { prepareStorage } from "./storage.js";
import { markWhenReported } from "./tail/marks.js";
import { describeCall, MECHANISM_PREFIX, type Trigger } from "./triggers.js";

/**
 * What a Worker, or one instance of a class, brings to each of its calls.
 * @internal
 */
export interface Host extends RequestSource {
  className?: string;
  /** Names the mechanism in place of the handler's name. */
  callKind?: string;
  /** An `RpcTarget` may be shared, so any invocation may use it as its own. */
  isTarget?: boolean;
  onEscape?: Call["onEscape"];
}

/** Call before the first invocation. It does no I/O. */
export function prepareRuntime(): void {
  prepareStorage();
  watchStreams();
  patchOnce("sockets", keepScopeInSockets);
}

/** Call once for each wrapper of a Worker or a class, when it is made. */
export function prepareWrapper(options: OptionsCallback<never>): void {
  prepareRuntime();
  noteWrapper(options);
}

/** One call from the runtime. `trigger` is the handler's first argument. */
export function callOf(
  host: Host,
  handler: string,
  trigger?: unknown,
  request?: RequestLike,
): Call {
  const isWorkerRequest = !host.callKind && handler === "fetch";
  return {
    options: () =>
      whenKnown(resolveOptions(host, request), (options) => noteOptions(host.options, options)),
    request,
    context: host.context,
    env: host.env,
    handler,
    mechanism: isWorkerRequest
      ? "auto.http.cloudflare"
      : MECHANISM_PREFIX + (host.callKind ?? handler),
    mechanismPrefix: MECHANISM_PREFIX,
    hostSpan: () => nativeSpan(host),
    describe: () => describeCall(handler, trigger as Trigger, host.className),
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
