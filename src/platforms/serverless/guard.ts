import { startRun } from "../../features/monitors/run.js";
import { markEntry } from "../../support/own-frames.js";
import { traceOf } from "../../wrapper/trace.js";
import { type GuardConfig, timingsOf } from "./config.js";
import { openSession } from "./session.js";
import { supervise } from "./supervise.js";

/**
 * Runs a handler under a cron monitor, reports its error, and drains before it settles with the
 * handler's own result or error. It rejects at once if the configuration is unsound.
 */
export async function withTelemetryGuard<Result>(
  monitorSlug: string,
  handler: (signal: AbortSignal) => Result,
  config: GuardConfig = {},
): Promise<Awaited<Result>> {
  markEntry(withTelemetryGuard);
  const timings = timingsOf(config);
  const session = openSession({}, { handler: monitorSlug }, config, timings.flushTimeoutMs);
  const { invocation } = session.scope.setContext("monitor", { slug: monitorSlug });
  const { schedule } = config;
  const monitor = schedule && { ...config, schedule, maxRuntime: timings.maxRuntimeMs / 60_000 };
  const endRun = startRun(invocation, monitorSlug, monitor, traceOf(invocation).context.trace_id);
  try {
    return await supervise(session, timings, handler, endRun);
  } finally {
    await session.drain();
  }
}
