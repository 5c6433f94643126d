import { flush, whenSent } from "../../core/client/delivery.js";
import type { Options, WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { RequestLike } from "../../core/event/request.js";
import { now } from "../../core/support/clock.js";
import type { Fields } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import type { Delivery } from "../../core/transport/types.js";
import { openInside } from "../../invocation/open.js";
import type { Call } from "../../invocation/types.js";
import { type Drain, guardPresets, type HandlerConfig } from "./config.js";
import { explainMissingDsn, parentScope } from "./configure.js";
import { isWatchedRequest } from "./next/detect.js";
import { findWaitUntil, MECHANISMS } from "./platform.js";
import { isLongLivedServer } from "./serving.js";

/** One invocation on a platform that freezes when it ends. @internal */
export interface Session {
  scope: Scope;
  /** Waits for what has been captured, and tells the callbacks how that went. Never rejects. */
  drain(wait?: typeof whenSent): Promise<void>;
}

/** A send gets this share of the flush window, so that it ends, or falls back, inside it. */
const SEND_SHARE = 0.9;

export function openSession(
  own: Options,
  call?: Pick<Call, "describe" | "handler" | "lateOptions">,
  { onDrain, onError = warnOfLoss }: HandlerConfig = {},
  flushTimeoutMs: number = guardPresets.production.flushTimeoutMs,
): Session {
  const parent = parentScope();
  let failure: Delivery | undefined;
  const complete = (overrides: Options): Options => {
    // The parent scope holds the initial scope of `init` already.
    const given: Options = { ...parent.invocation.options, initialScope: undefined };
    for (const [name, value] of Object.entries(overrides)) {
      if (value !== undefined) (given as Fields)[name] = value;
    }
    explainMissingDsn(given);
    return {
      ...given,
      sendTimeoutMs: Math.min(given.sendTimeoutMs ?? Infinity, flushTimeoutMs * SEND_SHARE),
      onDelivery(delivery) {
        if (delivery.status === "failed") failure = delivery;
        return given.onDelivery?.(delivery);
      },
    };
  };
  const lateOptions = call?.lateOptions?.then(complete);
  const options = lateOptions ? own : complete(own);
  const scope = openInside(parent, { ...call, ...MECHANISMS, options, lateOptions });

  return {
    scope,
    async drain(wait = flush) {
      const startedAt = now();
      // The parent holds what was captured while the module loaded.
      const flushed = await Promise.all([
        wait(scope.invocation, flushTimeoutMs),
        (parent.invocation.isSingle ? whenSent : wait)(parent.invocation, flushTimeoutMs),
      ]);
      let outcome: Drain["outcome"] = failure ? "failed" : "drained";
      if (flushed.includes(false)) outcome = "timeout";
      const durationMs = now() - startedAt;
      if (outcome !== "drained") {
        const why = failure
          ? (failure.statusCode ?? failure.reason)
          : `no answer in ${flushTimeoutMs} ms`;
        callSafely("onError", () =>
          onError(new Error(`Telemetry was not delivered: ${why}`, { cause: failure })),
        );
      }
      failure = undefined;
      callSafely("onDrain", () => onDrain?.({ durationMs, outcome }));
    },
  };
}

/** What keeps work alive after the response: the host's `waitUntil`, or the process itself. */
export function keeperOf(args: unknown[], request?: RequestLike): WaitUntilContext | undefined {
  const isAnswering = request || isWatchedRequest(args[0]);
  return (
    findWaitUntil(args) ?? (isAnswering && isLongLivedServer() ? { waitUntil() {} } : undefined)
  );
}

/** Drains behind the response where the host can keep that alive, and else returns the wait. */
export function drainBehind(
  context: WaitUntilContext | undefined,
  { drain }: Session,
): Promise<void> | undefined {
  if (!context) return drain();
  let isBehind = true;
  // Behind the response, spans and logs stay buffered until the background work has ended too.
  const draining = Promise.resolve().then(() => drain(isBehind ? whenSent : flush));
  try {
    context.waitUntil(draining);
  } catch {
    isBehind = false;
    return draining;
  }
}

function warnOfLoss(error: Error): void {
  warn(error.message);
}

/** Not awaited: a callback that hangs must not hold the caller. */
async function callSafely(name: string, callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch (error) {
    warn(`${name} threw`, error);
  }
}
