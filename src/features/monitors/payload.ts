import type { Envelope } from "../../kernel/transport/types.js";
import { environmentOf, type Names, repairName } from "../../parts/event/names.js";
import { scrubText } from "../../privacy/text.js";
import type { CheckIn, MonitorConfig } from "./types.js";

// Sentry's upper limits.
const MAX_MARGIN_MINUTES = 40_320;
const MAX_RUNTIME_MINUTES = 10_080;
const MAX_THRESHOLD = 720;

export function checkInEnvelope(
  { checkInId, monitorSlug, status, duration }: CheckIn,
  config: MonitorConfig | undefined,
  names: Names,
  traceId: unknown,
): Envelope {
  const payload = JSON.stringify({
    check_in_id: checkInId,
    monitor_slug: scrubText(monitorSlug).toWellFormed(),
    status,
    duration,
    release: repairName(names, "release"),
    environment: environmentOf(names),
    contexts: traceId ? { trace: { trace_id: traceId } } : undefined,
    monitor_config: config?.schedule && toWire(config),
  });
  return { header: {}, type: "check_in", payload };
}

function toWire({ schedule, ...config }: MonitorConfig): object {
  return {
    schedule:
      schedule.type === "interval" ? { ...schedule, value: whole(schedule.value) } : schedule,
    checkin_margin: whole(config.checkinMargin, MAX_MARGIN_MINUTES),
    max_runtime: whole(config.maxRuntime, MAX_RUNTIME_MINUTES),
    timezone: config.timezone,
    failure_issue_threshold: whole(config.failureIssueThreshold, MAX_THRESHOLD),
    recovery_threshold: whole(config.recoveryThreshold, MAX_THRESHOLD),
  };
}

/** One fractional or negative number makes Sentry discard the whole check-in. */
function whole(value: number | undefined, max = Infinity): number | undefined {
  return value === undefined ? undefined : Math.min(Math.max(Math.ceil(value) || 1, 1), max);
}
