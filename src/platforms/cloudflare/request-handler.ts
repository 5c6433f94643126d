import { markEntry } from "../../support/own-frames.js";
import { findScope } from "../../wrapper/current.js";
import { LONGEST_WAIT_MS } from "../../wrapper/late-options.js";
import { isLive } from "../../wrapper/lifetime.js";
import { openInvocation } from "../../wrapper/open.js";
import { type RequestHandlerOptions, runRequestHandler } from "../../wrapper/request-handler.js";
import type { WrapperOptions } from "../../wrapper/types.js";
import { callOf, prepareRuntime } from "./call.js";

/** Runs `handler` as one invocation, where a framework owns the Worker's default export. */
export function wrapRequestHandler<Result>(
  wrapper: RequestHandlerOptions<WrapperOptions>,
  handler: () => Result,
): Promise<Awaited<Result>> {
  markEntry(wrapRequestHandler);
  const { options, request, context } = wrapper;
  prepareRuntime();
  const call = callOf({ options: () => options, context }, "fetch", request, request);
  const running = findScope();
  const hasEnded = running?.invocation.isSingle && !isLive(running.invocation);
  const scope = openInvocation(call, hasEnded ? undefined : running);
  return runRequestHandler(scope, wrapper, handler, () =>
    context ? undefined : scope.flush(LONGEST_WAIT_MS),
  );
}
