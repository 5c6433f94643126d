import type { MonitorConfig } from "../../features/monitors/types.js";
import { numberFrom } from "../../parts/check-options.js";
import { warn } from "../../support/warn.js";

export interface Drain {
  durationMs: number;
  /** `timeout`: something was still under way. `failed`: something could not be delivered. */
  outcome: "drained" | "timeout" | "failed";
}

export interface HandlerConfig {
  /** How long to wait for reports after the handler ends. Default 2000. */
  flushTimeoutMs?: number;
  /** When the platform kills the handler. Default: what the host says, and 25000 in the guard. */
  platformTimeoutMs?: number;
  /** Called when a drain times out or fails. Default: one warning. */
  onError?: (error: Error) => unknown;
  /** Called after each drain. */
  onDrain?: (drain: Drain) => unknown;
}

export interface GuardConfig extends HandlerConfig, Partial<Omit<MonitorConfig, "maxRuntime">> {
  /** When Sentry takes a run for timed out. Rounded up to whole minutes. Default 30000. */
  maxRuntimeMs?: number;
}

export const guardPresets = {
  development: { flushTimeoutMs: 500, maxRuntimeMs: 10_000, platformTimeoutMs: 8000 },
  staging: { flushTimeoutMs: 1500, maxRuntimeMs: 20_000, platformTimeoutMs: 18_000 },
  production: { flushTimeoutMs: 2000, maxRuntimeMs: 30_000, platformTimeoutMs: 25_000 },
} as const;

export type Timings = Record<keyof typeof guardPresets.production, number>;

const LONG_FLUSH_MS = 3000;

/** Throws a RangeError that names the values if the guard would refuse this configuration. */
export function validateGuardConfig(config: GuardConfig = {}): void {
  timingsOf(config);
}

export function timingsOf(config: GuardConfig): Timings {
  const timings: Timings = { ...guardPresets.production };
  for (const name of Object.keys(timings) as (keyof Timings)[]) {
    const given = config[name] ?? timings[name];
    const value = numberFrom(Number.MIN_VALUE)(given);
    if (!value) {
      throw new RangeError(
        `${name} must be a positive number of milliseconds, not ${String(given)}`,
      );
    }
    timings[name] = value;
  }
  const { flushTimeoutMs, maxRuntimeMs, platformTimeoutMs } = timings;
  if (platformTimeoutMs >= maxRuntimeMs && maxRuntimeMs !== Infinity) {
    throw new RangeError(
      `platformTimeoutMs (${platformTimeoutMs}) must be below maxRuntimeMs (${maxRuntimeMs}), or Sentry may time out a run that is still healthy`,
    );
  }
  if (flushTimeoutMs >= platformTimeoutMs) {
    throw new RangeError(
      `platformTimeoutMs (${platformTimeoutMs}) must be above flushTimeoutMs (${flushTimeoutMs}), to leave room for the handler and the drain`,
    );
  }
  if (flushTimeoutMs > LONG_FLUSH_MS) {
    warn(
      `flushTimeoutMs (${flushTimeoutMs}) is above ${LONG_FLUSH_MS}: a slow ingest delays each run that long`,
    );
  }
  return timings;
}
