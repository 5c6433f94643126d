import { matchedRoutes } from "hono/route";
import { keepAlive } from "../../core/client/delivery.js";
import { canSend } from "../../core/client/invocation.js";
import type { WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { RequestLike } from "../../core/event/request.js";
import { observe } from "../../core/support/observe.js";
import { markEntry } from "../../core/support/own-frames.js";
import { isThenable, read } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import { findScope, isolationScope } from "../../invocation/current.js";
import { openInvocation } from "../../invocation/open.js";
import { reportEscaped, reportUnhandled } from "../../invocation/report.js";
import { runInvocation } from "../../invocation/run.js";
import type { OptionsCallback, Platform, WrapperOptions } from "../../invocation/types.js";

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

const SIGHTING = { mechanism: "auto.middleware.hono" };

export type HonoMiddleware = (context: HonoContext, next: () => Promise<void>) => Promise<void>;
export type HonoOptionsSource<Env> = HonoOptions | OptionsCallback<Env, HonoOptions>;

export function createMiddleware<Env>(
  platform: Platform,
  options?: HonoOptionsSource<Env>,
): HonoMiddleware {
  const optionsFor: OptionsCallback<unknown, HonoOptions> = (env) =>
    typeof options === "function" ? options(env as Env) : options;

  return markEntry((context: HonoContext, next: () => Promise<void>) => {
    const handle = (scope: Scope): Promise<void> => {
      isolationScope(scope).setTransactionName(routeName(context));
      return observe(next, (hasFailed, error) => {
        if (hasFailed) reportEscaped(scope, error, SIGHTING);
        else if (context.error) reportAnswered(scope, context.error, context, optionsFor);
      });
    };
    const outer = findScope();
    if (outer?.invocation.isSingle && canSend(outer.invocation)) return handle(outer);

    const source = { options: optionsFor, env: context.env, context: executionContextOf(context) };
    const scope = openInvocation(platform(source, context.req.raw as RequestLike));
    // Middleware returns nothing: the response is on its context.
    const respond = (): Promise<unknown> => handle(scope).then(() => context.res);
    // What escapes has been reported by then, under the middleware's own name.
    return runInvocation(scope, respond, () => {}).then(() => {});
  });
}

function reportAnswered(
  scope: Scope,
  error: Error,
  context: HonoContext,
  optionsFor: OptionsCallback<unknown, HonoOptions>,
): void {
  const decide = async (): Promise<void> => {
    let isWanted = true;
    try {
      const given = optionsFor(context.env);
      const options = isThenable(given) ? await given : given;
      isWanted = (options?.shouldHandleError ?? isServerFault)(error, context);
    } catch (fault) {
      warn("shouldHandleError threw", fault);
    }
    if (isWanted) reportUnhandled(scope, error, SIGHTING);
  };
  keepAlive(scope.invocation, decide());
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
