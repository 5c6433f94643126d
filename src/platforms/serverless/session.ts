import { flush, whenSent } from "../../core/client/delivery.js";
import type { Options, WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { Fields } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import type { Delivery } from "../../core/transport/types.js";
import { openInside } from "../../invocation/open.js";
import type { Call } from "../../invocation/types.js";
import type { Drain, HandlerConfig } from "./config.js";
import { parentScope } from "./init.js";

/** One invocation on a platform that freezes when it ends. */
export interface Session {
  scope: Scope;
  /** Waits for what has been captured, and tells the callbacks how that went. Never rejects. */
  drain(wait?: typeof whenSent): Promise<void>;
}

export const MECHANISM_PREFIX = "auto.faas.serverless.";

/** A send gets this share of the flush window, so that it ends, or falls back, inside it. */
const SEND_SHARE = 0.9;

export function openSession(
  { onDrain, onError = warnOfLoss }: HandlerConfig,
  flushTimeoutMs: number,
  own: Options,
  call?: Pick<Call, "describe" | "handler">,
): Session {
  const parent = parentScope();
  // The parent scope holds the initial scope of `init` already.
  const given: Options = { ...parent.invocation.options, initialScope: undefined };
  for (const [name, value] of Object.entries(own)) {
    if (value !== undefined) (given as Fields)[name] = value;
  }
  let failure: Delivery | undefined;
  const options: Options = {
    ...given,
    sendTimeoutMs: Math.min(given.sendTimeoutMs ?? Infinity, flushTimeoutMs * SEND_SHARE),
    onDelivery(delivery) {
      if (delivery.status === "failed") failure = delivery;
      return given.onDelivery?.(delivery);
    },
  };
  const scope = openInside(parent, {
    ...call,
    options,
    mechanism: `${MECHANISM_PREFIX}handler`,
    mechanismPrefix: MECHANISM_PREFIX,
  });

  return {
    scope,
    async drain(wait = flush) {
      const startedAt = Date.now();
      // The parent holds what was captured while the module loaded.
      const flushed = await Promise.all([
        wait(scope.invocation, flushTimeoutMs),
        (parent.invocation.isSingle ? whenSent : wait)(parent.invocation, flushTimeoutMs),
      ]);
      let outcome: Drain["outcome"] = failure ? "failed" : "drained";
      if (flushed.includes(false)) outcome = "timeout";
      const durationMs = Date.now() - startedAt;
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
