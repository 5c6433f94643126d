import type { Options } from "../../core/client/options.js";
import type { RequestLike } from "../../core/event/request.js";
import { warn } from "../../core/support/warn.js";
import type { RequestSource } from "../../invocation/types.js";

interface Variables {
  SENTRY_DSN?: string;
  SENTRY_RELEASE?: string;
  SENTRY_ENVIRONMENT?: string;
  CF_VERSION_METADATA?: { id?: string };
}

/** Sentry's bundler plugins leave the release here. */
type WithInjectedRelease = { SENTRY_RELEASE?: { id?: string } };

/** The callback's options, completed from the Worker's variables and bindings. */
export function resolveOptions(
  { options: callback, env, context }: RequestSource,
  request?: RequestLike,
): Options {
  try {
    const given = callback(env as never);
    const integrations = given?.integrations;
    const variables = env as Variables | undefined;
    return {
      ...given,
      integrations: typeof integrations === "function" ? integrations([]) : integrations,
      dsn: given?.dsn ?? variables?.SENTRY_DSN,
      environment: given?.environment ?? variables?.SENTRY_ENVIRONMENT,
      release:
        given?.release ??
        variables?.SENTRY_RELEASE ??
        (globalThis as WithInjectedRelease).SENTRY_RELEASE?.id ??
        variables?.CF_VERSION_METADATA?.id,
      context,
      request,
    };
  } catch (error) {
    // Falling back to the variables would report without the user's own scrubbing.
    warn("Reporting is off: the options callback threw", error);
    return { context };
  }
}
