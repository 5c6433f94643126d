import { observe } from "../../core/support/observe.js";
import { warn } from "../../core/support/warn.js";
import { slugForCron, toSentryCrontab } from "../../features/monitors/cron.js";
import { type EndRun, startRun } from "../../features/monitors/run.js";
import type { MonitorConfig } from "../../features/monitors/types.js";
import { currentScope } from "../../invocation/current.js";
import type { AmbientIntegration } from "../../invocation/invoke.js";
import { traceOf } from "../../invocation/trace.js";
import type { ScheduleListener } from "./call.js";

type Settings = { monitorSlug: string } & Omit<MonitorConfig, "schedule" | "timezone">;

export interface CronTriggersOptions {
  /** Names the monitor for an expression, perhaps with settings. `undefined` leaves it unmonitored. */
  monitorSlug?: (cron: string) => string | Settings | undefined;
}

/** Monitors every run of the `scheduled` handler. */
export function cronTriggersIntegration({
  monitorSlug = slugForCron,
}: CronTriggersOptions = {}): AmbientIntegration {
  const listener: ScheduleListener = {
    name: "CronTriggers",
    ambient: true,
    aroundScheduled(cron, run) {
      // A run that was triggered by hand has no expression.
      const endRun = cron ? startCronRun(cron, monitorSlug) : undefined;
      return observe(
        run,
        () => endRun?.("error"),
        () => endRun?.("ok"),
      );
    },
  };
  return listener;
}

function startCronRun(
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
    const { invocation } = currentScope();
    return startRun(invocation, monitorSlug, config, traceOf(invocation).context.trace_id);
  } catch (error) {
    return void warn("A run is not monitored: monitorSlug threw", error);
  }
}
