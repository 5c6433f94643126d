import type { WaitUntilContext } from "../../core/client/options.js";
import type { RequestLike } from "../../core/event/request.js";
import { callApplication } from "../../core/support/own-frames.js";
import { openInvocation } from "../../invocation/open.js";
import { runInvocation } from "../../invocation/run.js";
import type { OptionsCallback, WrapperOptions } from "../../invocation/types.js";
import { callOf, prepareRuntime } from "./call.js";
import { preloadWorkersModule } from "./modules.js";
import type { PagesPlugin } from "./signatures.js";

export interface PagesContext<Env> extends WaitUntilContext {
  request: object;
  env: Env;
  next(): Promise<Response>;
}

/** Middleware for Pages Functions. Export it first in `functions/_middleware`. */
export const sentryPagesPlugin = createPlugin as PagesPlugin<WrapperOptions>;

function createPlugin<Env>(
  options: WrapperOptions | OptionsCallback<PagesContext<Env>>,
): (context: PagesContext<Env>) => Promise<Response> {
  prepareRuntime();
  preloadWorkersModule();
  return (context) => {
    const source = {
      options: () => (typeof options === "function" ? options(context) : options),
      env: context.env,
      context,
    };
    const request = context.request as RequestLike;
    const scope = openInvocation(callOf(source, "fetch", request, request));
    return runInvocation(scope, () => callApplication(context.next, context));
  };
}
