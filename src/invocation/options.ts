import { checkOptions } from "../core/client/check-options.js";
import type { Options } from "../core/client/options.js";
import type { RequestLike } from "../core/event/request.js";
import { isThenable } from "../core/support/read.js";
import { warn } from "../core/support/warn.js";
import type { Call, RequestSource, WrapperOptions } from "./types.js";

interface Variables {
  SENTRY_DSN?: string;
  SENTRY_RELEASE?: string;
  SENTRY_ENVIRONMENT?: string;
  CF_VERSION_METADATA?: { id?: string };
}

/** `kinglet/vite` and Sentry's bundler plugins leave it there. */
export function injectedRelease(): string | undefined {
  return (globalThis as { SENTRY_RELEASE?: { id?: string } }).SENTRY_RELEASE?.id;
}

/** The callback's options, completed from the host's variables and bindings. */
export function resolveOptions(
  { options: callback, env, context }: RequestSource,
  request?: RequestLike,
): Pick<Call, "options" | "lateOptions"> {
  const none = { context, request };
  try {
    // Untyped code may pass the options themselves.
    const given = typeof callback === "function" ? callback(env as never) : callback;
    if (!isThenable(given)) return { options: complete(given, env, none) };
    const lateOptions = Promise.resolve(given)
      .then((late) => complete(late, env, none))
      .catch((error) => turnOff(error, none));
    return { options: none, lateOptions };
  } catch (error) {
    return { options: turnOff(error, none) };
  }
}

function complete(given: WrapperOptions | undefined, env: unknown, own: Options): Options {
  const options = checkOptions(given);
  const variables = env as Variables | undefined;
  options.dsn ??= variables?.SENTRY_DSN;
  options.environment ??= variables?.SENTRY_ENVIRONMENT;
  options.release ??=
    variables?.SENTRY_RELEASE ?? injectedRelease() ?? variables?.CF_VERSION_METADATA?.id;
  options.context = own.context;
  options.request = own.request;
  return options;
}

/** Falling back to the variables would report without the user's own scrubbing. */
function turnOff(error: unknown, none: Options): Options {
  warn("Reporting is off: the options callback threw", error);
  return { ...none, enabled: false };
}
