import type { Invocation } from "../../core/client/invocation.js";
import { promiseOf } from "../../core/support/observe.js";
import { callApplication } from "../../core/support/own-frames.js";
import { within } from "../../core/support/within.js";
import type { EndRun } from "../../features/monitors/run.js";
import { findScope, runInScope } from "../../invocation/current.js";
import { reportUnhandled } from "../../invocation/report.js";
import { runInvocation } from "../../invocation/run.js";
import type { HostedInvocation } from "../../invocation/types.js";
import type { Timings } from "./config.js";
import { MECHANISM_PREFIX, type Session } from "./session.js";

/** The share of the flush window in which a handler may still react to its signal. */
const GRACE_SHARE = 0.05;

const signals = new WeakMap<Invocation, AbortSignal>();

/** Inside `wrapHandler` or the guard: the signal that fires one flush window before the limit. */
export function getAbortSignal(): AbortSignal | undefined {
  const scope = findScope();
  return scope && signals.get(scope.invocation);
}

/**
 * Runs a handler against the platform's time limit and reports how it ends. A handler that hangs is
 * reported while there is still time, and is then left to end in its own way.
 */
export async function supervise<Result>(
  { scope, drain }: Session,
  { platformTimeoutMs, flushTimeoutMs }: Omit<Timings, "maxRuntimeMs">,
  handler: (signal: AbortSignal) => Result,
  endRun?: EndRun,
): Promise<Awaited<Result>> {
  const controller = new AbortController();
  signals.set(scope.invocation, controller.signal);

  const signalAt = Date.now() + platformTimeoutMs - flushTimeoutMs;
  const running = promiseOf(() =>
    runInvocation(scope, () => callApplication(handler, undefined, [controller.signal])),
  );
  const ended = running
    .then(
      () => endRun?.("ok"),
      () => endRun?.("error"),
    )
    .then(() => true);

  if (!(await within(signalAt - Date.now(), ended))) {
    const timeout = new Error(
      `Still running ${flushTimeoutMs} ms before the platform's time limit`,
    );
    // Its frames would be Kinglet's alone.
    timeout.stack = "";
    timeout.name = "TimeoutError";
    runInScope(scope, () => controller.abort(timeout));
    if (!(await within(flushTimeoutMs * GRACE_SHARE, ended))) {
      reportUnhandled(scope, timeout, { mechanism: `${MECHANISM_PREFIX}timeout` });
      endRun?.("error");
      (scope.invocation as HostedInvocation).notifyOfEnd?.(true, timeout);
      await drain();
    }
  }
  return running;
}
