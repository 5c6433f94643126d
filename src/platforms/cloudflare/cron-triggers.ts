import { slugForCron, toSentryCrontab } from "../../features/monitors/cron.js";
import { type EndRun, startRun } from "../../features/monitors/run.js";
import type { MonitorConfig } from "../../features/monitors/types.js";
import type { Invocation } from "../../kernel/invocation.js";
import { warn } from "../../support/warn.js";
import { traceOf } from "../../wrapper/trace.js";
import type { AmbientIntegration, InvocationListener } from "../../wrapper/types.js";

type Settings = { monitorSlug: string } & Omit<MonitorConfig, "schedule" | "timezone">;

export interface CronTriggersOptions {
  /** Names the monitor for an expression, perhaps with settings. `undefined` leaves it unmonitored. */
  monitorSlug?: (cron: string) => string | Settings | undefined;
}

/** Monitors every run of the `scheduled` handler. */
export function cronTriggersIntegration({
  monitorSlug = slugForCron,
}: CronTriggersOptions = {}): AmbientIntegration {
  const listener: InvocationListener = {
    name: "CronTriggers",
    ambient: true,
    onStart({ invocation }, call) {
      if (call.handler !== "scheduled") return;
      // A run that was triggered by hand has no expression.
      const cron = call.describe?.().contexts?.cloudflare?.cron as string | undefined;
      const endRun = cron ? startCronRun(invocation, cron, monitorSlug) : undefined;
      return endRun && ((hasFailed) => endRun(hasFailed ? "error" : "ok"));
    },
  };
  return listener;
}

function startCronRun(
  invocation: Invocation,
  cron: string,
  choose: Required<CronTriggersOptions>["monitorSlug"],
): EndRun | undefined {
  try {
    const chosen = choose(cron);
    if (!chosen) return;
    const { monitorSlug, ...settings } =
      typeof chosen === "string" ? { monitorSlug: chosen } : chosen;
    const value = toSentryCrontab(cron);
    if (!value)
      warn(`Sentry has no schedule for "${cron}": create the monitor "${monitorSlug}" by hand`);
    const config = value
      ? { ...settings, schedule: { type: "crontab", value } as const, timezone: "UTC" }
      : undefined;
    return startRun(invocation, monitorSlug, config, traceOf(invocation).context.trace_id);
  } catch (error) {
    warn("A run is not monitored: monitorSlug threw", error);
  }
}
