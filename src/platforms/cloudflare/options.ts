import type { Options } from "../../core/client/invocation.js";
import type { WaitUntilContext } from "../../core/client/types.js";
import type { RequestLike } from "../../core/event/request.js";
import { warn } from "../../core/support/warn.js";
import type { AmbientOptions } from "../../invocation/invoke.js";

type Integrations = NonNullable<AmbientOptions["integrations"]>;

export interface CloudflareOptions extends Omit<AmbientOptions, "integrations"> {
  /** A function receives the default integrations, as in Sentry's SDK. Kinglet has none. */
  integrations?: Integrations | ((defaults: Integrations) => Integrations);
}

export type OptionsCallback<Env> = (env: Env) => CloudflareOptions | undefined;

interface Variables {
  SENTRY_DSN?: string;
  SENTRY_RELEASE?: string;
  SENTRY_ENVIRONMENT?: string;
  CF_VERSION_METADATA?: { id?: string };
}

/** Sentry's bundler plugins leave the release here. */
type WithInjectedRelease = { SENTRY_RELEASE?: { id?: string } };

/** The callback's options, completed from the Worker's variables and bindings. */
export function resolveOptions<Env>(
  callback: OptionsCallback<Env>,
  env: Env,
  context?: WaitUntilContext,
  request?: RequestLike,
): Options {
  try {
    const given = callback(env);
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
