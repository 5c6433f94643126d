import { createMiddleware } from "../frameworks/astro/middleware.js";
import type { AstroMiddleware } from "../frameworks/astro/types.js";
import type { OptionsSource } from "../wrapper/framework.js";
import { currentPlatform, type Variables } from "./shared/host.js";

export { wrapAction } from "../frameworks/astro/actions.js";
export * from "./shared/ambient.js";
export { tracingIntegration } from "./shared/host.js";

/** Astro's `onRequest` middleware. Put it first in a `sequence`. */
export function sentryMiddleware<Env = Variables>(options?: OptionsSource<Env>): AstroMiddleware {
  return createMiddleware(currentPlatform(), options);
}
