import { checkOptions } from "../../core/client/check-options.js";
import { markEntry } from "../../core/support/own-frames.js";
import { type RequestHandlerOptions, runRequestHandler } from "../../invocation/request-handler.js";
import type { AmbientOptions } from "../../invocation/types.js";
import { drainBehind, keeperOf, openSession } from "./session.js";

/** Runs `handler` as one invocation, with no time limit. `options` are laid over those of `init`. */
export function wrapRequestHandler<Result>(
  wrapper: RequestHandlerOptions<AmbientOptions>,
  handler: () => Result,
): Promise<Awaited<Result>> {
  markEntry(wrapRequestHandler);
  const context = keeperOf([wrapper.context], wrapper.request);
  const own = { ...checkOptions(wrapper.options), request: wrapper.request, context };
  const session = openSession(own);
  return runRequestHandler(session.scope, wrapper, handler, () => drainBehind(context, session));
}
