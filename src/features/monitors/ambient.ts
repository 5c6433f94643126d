import type { Scope } from "../../kernel/scope.js";
import { markEntry } from "../../support/own-frames.js";
import { currentScope } from "../../wrapper/current.js";
import { traceOf } from "../../wrapper/trace.js";
import * as checkIns from "./check-in.js";
import * as runs from "./run.js";
import type { CheckIn, MonitorConfig } from "./types.js";

/** Sends a check-in and returns its id. */
export function captureCheckIn(checkIn: CheckIn, config?: MonitorConfig): string {
  return checkIns.captureCheckIn(tracedScope(), checkIn, config).checkInId;
}

/** Runs a job between two check-ins and returns its result. An error is reported and rethrown. */
export function withMonitor<Result>(
  slug: string,
  job: () => Result,
  config?: MonitorConfig,
): Result {
  markEntry(withMonitor);
  return runs.withMonitor(tracedScope(), slug, job, config);
}

/** A check-in carries the invocation's trace id, so that trace must exist before any error does. */
function tracedScope(): Scope {
  const scope = currentScope();
  if (scope.invocation.isSingle) traceOf(scope.invocation);
  return scope;
}
