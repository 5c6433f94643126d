import {
  createMiddleware,
  type HonoMiddleware,
  type HonoOptionsSource,
} from "../frameworks/hono/middleware.js";
import { read } from "../support/read.js";
import type { IdScope } from "../wrapper/id-scope.js";
import { currentPlatform } from "./shared/host.js";

export type { HonoOptions } from "../frameworks/hono/middleware.js";

declare module "hono" {
  interface ContextVariableMap {
    sentry: IdScope;
  }
}

interface HonoApp {
  routes: unknown[];
}

/**
 * Reports the errors that Hono turns into responses. Register it first. Under `withSentry` it joins
 * that invocation and needs no options.
 */
export function sentry<Env = Cloudflare.Env>(
  options?: HonoOptionsSource<Env> & { routes?: never },
  onScope?: (sentry: IdScope) => void,
): HonoMiddleware;
/** The call shape of `@sentry/hono`. The app is not needed. */
export function sentry<Env = Cloudflare.Env>(
  app: HonoApp,
  options?: HonoOptionsSource<Env>,
): HonoMiddleware;
export function sentry(first?: object, second?: object): HonoMiddleware {
  const isApp = Array.isArray(read(first, "routes"));
  const options = (isApp ? second : first) as HonoOptionsSource<unknown>;
  const onScope = isApp ? undefined : (second as (sentry: IdScope) => void);
  return createMiddleware(currentPlatform(), options, onScope);
}

export function getSentry(context: { get(key: "sentry"): IdScope }): IdScope {
  return context.get("sentry");
}
