import { checkOptions } from "../../core/client/check-options.js";
import { markEntry } from "../../core/support/own-frames.js";
import { type RequestHandlerOptions, runRequestHandler } from "../../invocation/request-handler.js";
import { guardPresets } from "./config.js";
import type { ServerlessOptions } from "./init.js";
import { findWaitUntil } from "./platform.js";
import { drainBehind, openSession } from "./session.js";

/** Runs `handler` as one invocation, with no time limit. `options` are laid over those of `init`. */
export function wrapRequestHandler<Result>(
  wrapper: RequestHandlerOptions<ServerlessOptions>,
  handler: () => Result,
): Promise<Awaited<Result>> {
  markEntry(wrapRequestHandler);
  const context = findWaitUntil([wrapper.context]);
  const own = { ...checkOptions(wrapper.options), request: wrapper.request, context };
  const session = openSession({}, guardPresets.production.flushTimeoutMs, own);
  return runRequestHandler(session.scope, wrapper, handler, () => drainBehind(context, session));
}
