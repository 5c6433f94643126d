import { matchedRoutes } from "hono/route";
import type { Reporter } from "../../core/client/client.js";
import { canSend } from "../../core/client/invocation.js";
import type { WaitUntilContext } from "../../core/client/types.js";
import { read } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import { findScope, runInScope } from "../../invocation/current.js";
import { reportUnhandled } from "../../invocation/invoke.js";
import { openCallScope, prepareRuntime } from "../../platforms/cloudflare/call.js";
import type { CloudflareOptions } from "../../platforms/cloudflare/options.js";
import { reportUncaught } from "../../platforms/cloudflare/report.js";

/** What the middleware reads of Hono's context. */
export interface HonoContext<Env = unknown> {
  env: Env;
  req: { raw: object; method: string };
  res: { status: number };
  error?: Error;
  readonly executionCtx: WaitUntilContext;
}

export interface HonoOptions extends CloudflareOptions {
  /** Decides on each error that `onError` has answered. By default all but 4xx are reported. */
  shouldHandleError?: (error: Error, context: HonoContext) => boolean;
}

type Route = ReturnType<typeof matchedRoutes>[number];

const MECHANISM = "auto.middleware.hono";

/**
 * Reports the errors that Hono turns into responses. Register it first. Under `withSentry` it joins
 * that invocation and needs no options.
 */
export function sentry<Env = Cloudflare.Env>(
  options?: HonoOptions | ((env: Env) => HonoOptions | undefined),
): (context: HonoContext, next: () => Promise<void>) => Promise<void> {
  prepareRuntime();
  const optionsFor = (env: unknown): HonoOptions | undefined =>
    typeof options === "function" ? options(env as Env) : options;

  return (context, next) => {
    const outer = findScope();
    const scope =
      outer?.invocation.isSingle && canSend(outer.invocation)
        ? outer
        : openCallScope(
            { options: optionsFor, env: context.env, context: executionContextOf(context) },
            "fetch",
            context.req.raw,
          );
    scope.setTransactionName(routeName(context));

    return runInScope(scope, async () => {
      try {
        await next();
      } catch (error) {
        reportUncaught(scope, error, MECHANISM);
        throw error;
      }
      if (context.error) reportAnswered(scope, context.error, context, optionsFor);
    });
  };
}

function reportAnswered(
  scope: Reporter,
  error: Error,
  context: HonoContext,
  optionsFor: (env: unknown) => HonoOptions | undefined,
): void {
  let isWanted = true;
  try {
    isWanted = (optionsFor(context.env)?.shouldHandleError ?? isServerFault)(error, context);
  } catch (fault) {
    warn("shouldHandleError threw", fault);
  }
  if (isWanted) reportUnhandled(scope, error, MECHANISM);
}

/** Another library's error may have a `status` too, but that one is its upstream's, not ours. */
function isServerFault(error: Error, { res }: HonoContext): boolean {
  const isHttpException = typeof read(error, "getResponse") === "function";
  if (isHttpException && Number(read(error, "status")) < 500) return false;
  return res.status < 400 || res.status >= 500;
}

/** Hono throws when there is none, as on Node and in `app.request()`. */
function executionContextOf(context: HonoContext): WaitUntilContext | undefined {
  try {
    return context.executionCtx;
  } catch {
    return undefined;
  }
}

function routeName(context: HonoContext): string | undefined {
  const routes = matchedRoutes(context as Parameters<typeof matchedRoutes>[0]);
  const route = routes.find(isEndpoint) ?? routes.at(-1);
  return route && `${context.req.method} ${route.path}`;
}

/** Middleware takes `next` as well. A mounted app's handlers are wrapped, and name their original. */
function isEndpoint({ handler }: Pick<Route, "handler">): boolean {
  const inner = read(handler, "__COMPOSED_HANDLER") as Route["handler"] | undefined;
  return inner ? isEndpoint({ handler: inner }) : handler.length < 2;
}
