import type { Reporter } from "../../core/client/client.js";
import type { Options } from "../../core/client/invocation.js";
import { warn } from "../../core/support/warn.js";
import type { Delivery } from "../../core/transport/types.js";
import { type Facts, openScope } from "../../invocation/invoke.js";
import { traceOf } from "../../invocation/trace.js";
import type { Drain, HandlerConfig } from "./config.js";
import { parentScope } from "./init.js";

/** One invocation on a platform that freezes when it ends. */
export interface Session {
  scope: Reporter;
  /** Waits for what has been captured, and tells the callbacks how that went. Never rejects. */
  drain(): Promise<void>;
}

/** A send gets this share of the flush window, so that it ends, or falls back, inside it. */
const SEND_SHARE = 0.9;

export function openSession(
  { onDrain, onError = warnOfLoss }: HandlerConfig,
  flushTimeoutMs: number,
  platform: Pick<Options, "request" | "context">,
  facts?: () => Facts,
): Session {
  const parent = parentScope();
  const outer = parent.invocation;
  let failure: Delivery | undefined;
  const options: Options = {
    ...outer.options,
    // The parent scope holds it already.
    initialScope: undefined,
    request: platform.request ?? outer.options.request,
    context: platform.context ?? outer.options.context,
    sendTimeoutMs: Math.min(outer.options.sendTimeoutMs ?? Infinity, flushTimeoutMs * SEND_SHARE),
    onDelivery(delivery) {
      if (delivery.status === "failed") failure = delivery;
      return outer.options.onDelivery?.(delivery);
    },
  };
  const scope = openScope(options, facts, parent);
  if (outer.isSingle) {
    // Inside another wrapper this is still that invocation: one trace, and one event per error.
    outer.captured ??= new Map();
    Object.assign(scope.invocation, {
      captured: outer.captured,
      trace: traceOf(outer),
      describe: outer.describe,
    });
  }

  return {
    scope,
    async drain() {
      const startedAt = Date.now();
      // The parent holds what was captured while the module loaded.
      const flushed = await Promise.all([scope, parent].map((each) => each.flush(flushTimeoutMs)));
      const outcome: Drain["outcome"] = flushed.includes(false)
        ? "timeout"
        : failure
          ? "failed"
          : "drained";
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
