import type { RequestLike } from "../../kernel/event/request.js";
import { callApplication } from "../../support/own-frames.js";
import { openInvocation } from "../../wrapper/open.js";
import { runInvocation } from "../../wrapper/run.js";
import type { OptionsCallback, WrapperOptions } from "../../wrapper/types.js";
import { callOf, prepareRuntime } from "./call.js";
import { preloadWorkersModule } from "./modules.js";
import type { PagesContext, PagesPlugin } from "./signatures.js";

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
