import { checkOptions } from "../../parts/check-options.js";
import { markEntry } from "../../support/own-frames.js";
import { type RequestHandlerOptions, runRequestHandler } from "../../wrapper/request-handler.js";
import type { AmbientOptions } from "../../wrapper/types.js";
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
