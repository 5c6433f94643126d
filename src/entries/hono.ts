import {
  createMiddleware,
  type HonoMiddleware,
  type HonoOptionsSource,
} from "../frameworks/hono/middleware.js";
import { cloudflarePlatform } from "../platforms/cloudflare/call.js";

export type { HonoOptions } from "../frameworks/hono/middleware.js";

/**
 * Reports the errors that Hono turns into responses. Register it first. Under `withSentry` it joins
 * that invocation and needs no options.
 */
export function sentry<Env = Cloudflare.Env>(options?: HonoOptionsSource<Env>): HonoMiddleware {
  return createMiddleware(cloudflarePlatform(), options);
}
