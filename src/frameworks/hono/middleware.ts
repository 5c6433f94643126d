import type { Context } from "hono";
import { matchedRoutes } from "hono/route";
import { keepAlive } from "../../core/client/delivery.js";
import type { WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { RequestLike } from "../../core/event/request.js";
import { observe } from "../../core/support/observe.js";
import { markEntry } from "../../core/support/own-frames.js";
import { isThenable } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import { isolationScope } from "../../invocation/current.js";
import { asCallback, type OptionsSource, runRequest } from "../../invocation/framework.js";
import { IdScope } from "../../invocation/id-scope.js";
import { reportEscaped, reportUnhandled } from "../../invocation/report.js";
import type { OptionsCallback, Platform, WrapperOptions } from "../../invocation/types.js";
import { isServerFault, routeName } from "./routes.js";

/** What the middleware reads of Hono's context. */
export interface HonoContext<Env = unknown> {
  env: Env;
  req: { raw: object; method: string };
  res: { status: number };
  error?: Error;
  set?(key: "sentry", value: IdScope): void;
  readonly executionCtx: WaitUntilContext;
}

export interface HonoOptions extends WrapperOptions {
  /** Decides on each error that `onError` has answered. By default all but 4xx are reported. */
  shouldHandleError?: (error: Error, context: HonoContext) => boolean;
}

const SIGHTING = { mechanism: "auto.middleware.hono" };

export type HonoMiddleware = (context: HonoContext, next: () => Promise<void>) => Promise<void>;
export type HonoOptionsSource<Env> = OptionsSource<Env, HonoOptions>;

export function createMiddleware<Env>(
  platform: Platform,
  options?: HonoOptionsSource<Env>,
  onScope?: (sentry: IdScope) => void,
): HonoMiddleware {
  const optionsFor = asCallback(options);
  return markEntry((context: HonoContext, next: () => Promise<void>) => {
    const handle = (scope: Scope): Promise<void> => {
      const routes = matchedRoutes(context as Context);
      const own = isolationScope(scope).setTransactionName(routeName(context.req.method, routes));
      const sentry = new IdScope(own);
      context.set?.("sentry", sentry);
      onScope?.(sentry);
      return observe(next, (hasFailed, error) => {
        if (hasFailed) reportEscaped(scope, error, SIGHTING);
        else if (context.error) reportAnswered(scope, context.error, context, optionsFor);
      });
    };
    const source = { options: optionsFor, env: context.env, context: executionContextOf(context) };
    // Middleware returns nothing: the response is on its context.
    const respond = (scope: Scope): Promise<unknown> => handle(scope).then(() => context.res);
    return runRequest(platform, source, context.req.raw as RequestLike, respond).then(() => {});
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
      isWanted = options?.shouldHandleError
        ? options.shouldHandleError(error, context)
        : isServerFault(error, context.res.status);
    } catch (fault) {
      warn("shouldHandleError threw", fault);
    }
    if (isWanted) reportUnhandled(scope, error, SIGHTING);
  };
  keepAlive(scope.invocation, decide());
}

/** Hono throws when there is none, as on Node and in `app.request()`. */
function executionContextOf(context: HonoContext): WaitUntilContext | undefined {
  try {
    return context.executionCtx;
  } catch {
    return undefined;
  }
}
