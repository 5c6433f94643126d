import {
  createInstrumentation,
  type ReactRouterInstrumentation,
} from "../frameworks/react-router/hooks.js";
import type { OptionsSource } from "../wrapper/framework.js";
import { currentPlatform, type Variables } from "./shared/host.js";

export { handleError } from "../frameworks/react-router/hooks.js";
export * from "./shared/ambient.js";
export { tracingIntegration } from "./shared/host.js";

/** For the `instrumentations` of `entry.server`. Put it first. */
export function sentryInstrumentation<Env = Variables>(
  options?: OptionsSource<Env>,
): ReactRouterInstrumentation {
  return createInstrumentation(currentPlatform(), options);
}
