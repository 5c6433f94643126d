import type { RequestLike } from "../kernel/event/request.js";
import type { Options } from "../kernel/options.js";
import { checkOptions } from "../parts/check-options.js";
import { isThenable } from "../support/read.js";
import { warn } from "../support/warn.js";
import type { RequestSource } from "./types.js";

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

/** Applies `next` to a value at once, or to a promise's when it comes. */
export function whenKnown<Value, Result>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => Result,
): Result | Promise<Result> {
  return isThenable(value) ? Promise.resolve(value as PromiseLike<Value>).then(next) : next(value);
}

/** The callback's options, completed from the host's variables and bindings. It never throws. */
export function resolveOptions(
  { options: callback, env, context }: RequestSource,
  request?: RequestLike,
): Options | Promise<Options> {
  const own = { context, request };
  const onError = (error: unknown): Options => turnOff(error, own);
  try {
    // Untyped code may pass the options themselves.
    const given = typeof callback === "function" ? callback(env as never) : callback;
    const options = whenKnown(given, (known) => withVariables(checkOptions(known), env, own));
    return options instanceof Promise ? options.catch(onError) : options;
  } catch (error) {
    return onError(error);
  }
}

export function withVariables(options: Options, env: unknown, own: Options): Options {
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
export function turnOff(error: unknown, none: Options): Options {
  warn("Reporting is off: the options callback threw", error);
  return { ...none, enabled: false };
}
