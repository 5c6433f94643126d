import type { Options, WaitUntilContext } from "../../core/client/options.js";
import type { Scope } from "../../core/client/scope.js";
import type { Fields } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import type { Delivery } from "../../core/transport/types.js";
import { openInside } from "../../invocation/open.js";
import type { Facts } from "../../invocation/types.js";
import type { Drain, HandlerConfig } from "./config.js";
import { parentScope } from "./init.js";

/** One invocation on a platform that freezes when it ends. */
export interface Session {
  scope: Scope;
  /** Waits for what has been captured, and tells the callbacks how that went. Never rejects. */
  drain(): Promise<void>;
}

export const MECHANISM_PREFIX = "auto.faas.serverless.";

/** A send gets this share of the flush window, so that it ends, or falls back, inside it. */
const SEND_SHARE = 0.9;

export function openSession(
  { onDrain, onError = warnOfLoss }: HandlerConfig,
  flushTimeoutMs: number,
  own: Options,
  describe?: () => Facts,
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
    options,
    describe,
    mechanism: `${MECHANISM_PREFIX}handler`,
    backgroundMechanism: `${MECHANISM_PREFIX}wait_until`,
  });

  return {
    scope,
    async drain() {
      const startedAt = Date.now();
      // The parent holds what was captured while the module loaded.
      const flushed = await Promise.all([scope, parent].map((each) => each.flush(flushTimeoutMs)));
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
  const draining = drain();
  if (!context) return draining;
  try {
    context.waitUntil(draining);
  } catch {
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
