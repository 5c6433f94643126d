import { callApplication, markEntry } from "../../core/support/own-frames.js";
import { isThenable } from "../../core/support/read.js";
import type { Facts } from "../../invocation/types.js";
import { type HandlerConfig, type Timings, timingsOf } from "./config.js";
import { findLambdaContext, findRequest, findWaitUntil, type LambdaContext } from "./platform.js";
import { drainBehind, openSession } from "./session.js";
import { supervise } from "./supervise.js";

type Handler = (...args: unknown[]) => unknown;

/** Lambda's default limit is 3 s. A full flush window would leave the handler a third of that. */
const LARGEST_FLUSH_SHARE = 0.25;

/**
 * Gives each call of a handler its own scope and reports what it throws. Where the platform has a
 * `waitUntil` the response is not delayed; elsewhere the call settles after the drain.
 */
export function wrapHandler<Args extends unknown[], Result>(
  handler: (...args: Args) => Result,
  config: HandlerConfig = {},
): (...args: Args) => Promise<Awaited<Result>> {
  const configured = timingsOf({ ...config, maxRuntimeMs: Infinity });
  // A proxy keeps the handler's `length` and its streaming marks, which Lambda inspects.
  return new Proxy(handler as Handler, {
    apply: markEntry(async (original: Handler, self: unknown, args: unknown[]) => {
      const lambda = findLambdaContext(args);
      const timings = lambda ? lambdaTimings(lambda, configured, config) : configured;
      const context = findWaitUntil(args);
      const platform = { context, request: findRequest(args) };
      const session = openSession(config, timings.flushTimeoutMs, platform, {
        describe: lambda && (() => lambdaFacts(lambda)),
      });
      const takesCallback = lambda && original.length > 2 && typeof args[2] === "function";
      try {
        return await supervise(session, timings, () =>
          takesCallback
            ? callWithCallback(original, self, args)
            : callApplication(original, self, args),
        );
      } finally {
        await drainBehind(context, session);
      }
    }),
  }) as (...args: Args) => Promise<Awaited<Result>>;
}

function lambdaTimings(lambda: LambdaContext, configured: Timings, config: HandlerConfig): Timings {
  const platformTimeoutMs = Math.min(
    lambda.getRemainingTimeInMillis(),
    config.platformTimeoutMs ?? Infinity,
  );
  const flushTimeoutMs = Math.min(
    configured.flushTimeoutMs,
    Math.ceil(platformTimeoutMs * LARGEST_FLUSH_SHARE),
  );
  return { ...configured, platformTimeoutMs, flushTimeoutMs };
}

function lambdaFacts({ functionName, functionVersion, awsRequestId }: LambdaContext): Facts {
  const facts = {
    function_name: functionName,
    function_version: functionVersion,
    aws_request_id: awsRequestId,
  };
  return { transaction: functionName, contexts: { "aws.lambda": facts } };
}

/** Lambda freezes on the callback, so the handler gets ours and Lambda gets a promise. */
function callWithCallback(
  handler: Handler,
  self: unknown,
  [event, lambda]: unknown[],
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const callback = (error: unknown, value: unknown): void =>
      error === null || error === undefined ? resolve(value) : reject(error);
    const result = callApplication(handler, self, [event, lambda, callback]);
    if (isThenable(result)) result.then(resolve, reject);
  });
}
