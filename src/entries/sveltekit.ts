import { createHandle, type SvelteKitHandle } from "../frameworks/sveltekit/hooks.js";
import type { OptionsSource } from "../wrapper/framework.js";
import { currentPlatform, type Variables } from "./shared/host.js";

export { handleErrorWithSentry } from "../frameworks/sveltekit/hooks.js";
export * from "./shared/ambient.js";
export { tracingIntegration } from "./shared/host.js";

/** SvelteKit's `handle` hook. Put it first in a `sequence`. */
export function sentryHandle<Env = Variables>(options?: OptionsSource<Env>): SvelteKitHandle {
  return createHandle(currentPlatform(), options);
}
