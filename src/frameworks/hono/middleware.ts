import { matchedRoutes } from "hono/route";
import { canSend } from "../../core/client/invocation.js";
import type { WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { RequestLike } from "../../core/event/request.js";
import { observe } from "../../core/support/observe.js";
import { read } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import { findScope } from "../../invocation/current.js";
import { openInvocation } from "../../invocation/open.js";
import { reportEscaped, reportUnhandled } from "../../invocation/report.js";
import { runInvocation } from "../../invocation/run.js";
import type { Platform, WrapperOptions } from "../../invocation/types.js";

/** What the middleware reads of Hono's context. */
export interface HonoContext<Env = unknown> {
  env: Env;
  req: { raw: object; method: string };
  res: { status: number };
  error?: Error;
  readonly executionCtx: WaitUntilContext;
}

export interface HonoOptions extends WrapperOptions {
  /** Decides on each error that `onError` has answered. By default all but 4xx are reported. */
  shouldHandleError?: (error: Error, context: HonoContext) => boolean;
}

type Route = ReturnType<typeof matchedRoutes>[number];

const MECHANISM = "auto.middleware.hono";

export type HonoMiddleware = (context: HonoContext, next: () => Promise<void>) => Promise<void>;
export type HonoOptionsSource<Env> = HonoOptions | ((env: Env) => HonoOptions | undefined);

export function createMiddleware<Env>(
  platform: Platform,
  options?: HonoOptionsSource<Env>,
): HonoMiddleware {
  const optionsFor = (env: unknown): HonoOptions | undefined =>
    typeof options === "function" ? options(env as Env) : options;

  return (context, next) => {
    const handle = (scope: Scope): Promise<void> => {
      scope.setTransactionName(routeName(context));
      return observe(next, (hasFailed, error) => {
        if (hasFailed) reportEscaped(scope, error, MECHANISM);
        else if (context.error) reportAnswered(scope, context.error, context, optionsFor);
      });
    };
    const outer = findScope();
    if (outer?.invocation.isSingle && canSend(outer.invocation)) return handle(outer);

    const source = { options: optionsFor, env: context.env, context: executionContextOf(context) };
    const scope = openInvocation(platform(source, context.req.raw as RequestLike));
    // What escapes has been reported by then, under the middleware's own name.
    return runInvocation(
      scope,
      () => handle(scope),
      () => {},
    );
  };
}

function reportAnswered(
  scope: Scope,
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
