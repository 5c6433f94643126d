import { markEntry } from "../../core/support/own-frames.js";
import { findScope } from "../../invocation/current.js";
import { openInside } from "../../invocation/open.js";
import { LONGEST_WAIT_MS } from "../../invocation/report.js";
import { type RequestHandlerOptions, runRequestHandler } from "../../invocation/request-handler.js";
import type { WrapperOptions } from "../../invocation/types.js";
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
  const scope = openInside(findScope(), call);
  return runRequestHandler(scope, wrapper, handler, () =>
    context ? undefined : scope.flush(LONGEST_WAIT_MS),
  );
}
