import { now } from "../../support/clock.js";
import { remember } from "../../support/remember.js";
import type { Ingest } from "./ingest.js";

const DEFAULT_SECONDS = 60;

/** How long the limit on any of these categories still lasts. Not positive if there is none. */
export function limitEndsInMs({ limits }: Ingest, categories: string[]): number {
  return Math.max(...categories.concat("").map((each) => limits.get(each) ?? 0)) - now();
}

/** Any response may announce limits, a successful one too. */
export function recordRateLimits(ingest: Ingest, { status, headers }: Response): void {
  const announced = headers.get("x-sentry-rate-limits");
  if (announced) addLimits(ingest, announced);
  else if (status === 429) addLimits(ingest, secondsIn(headers.get("retry-after") ?? ""));
}

/** It holds seconds or a date. Either way the result reads as a limit on all categories. */
function secondsIn(retryAfter: string): string {
  return /^[\d.]+$/.test(retryAfter) ? retryAfter : `${(Date.parse(retryAfter) - now()) / 1000}`;
}

/** A limit is never shortened. */
function addLimits({ limits }: Ingest, announced: string): void {
  for (const limit of announced.match(/[^,\s][^,]*/g) ?? []) {
    const [seconds, categories = ""] = limit.split(":");
    const until =
      now() + 1000 * (Number.isNaN(Number(seconds)) ? DEFAULT_SECONDS : Number(seconds));
    for (const category of categories.replaceAll(" ", "").split(";")) {
      remember(limits, category, Math.max(until, limits.get(category) ?? 0));
    }
  }
}
