import type { WaitUntilContext } from "../../core/client/options.js";
import type { WrapperOptions } from "../../invocation/types.js";
import { prepareRuntime, runCall } from "./call.js";

export interface PagesContext<Env> extends WaitUntilContext {
  request: object;
  env: Env;
  next(): Promise<Response>;
}

/** Middleware for Pages Functions. Export it first in `functions/_middleware`. */
export function sentryPagesPlugin<Env = Cloudflare.Env>(
  options: WrapperOptions | ((context: PagesContext<Env>) => WrapperOptions | undefined),
): (context: PagesContext<Env>) => Promise<Response> {
  prepareRuntime();
  return (context) => {
    const host = {
      options: () => (typeof options === "function" ? options(context) : options),
      env: context.env,
      context,
    };
    return runCall(host, "fetch", context.request, () => context.next());
  };
}
