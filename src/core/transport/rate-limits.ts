import { now } from "../support/clock.js";
import { remember } from "../support/remember.js";
import { categoryOf, type Ingest } from "./ingest.js";

const DEFAULT_SECONDS = 60;

/** How many milliseconds the limit on an item type still lasts. Not positive if there is none. */
export function limitedForMs({ limits }: Ingest, type: string): number {
  // Logs and metrics may be limited by their bytes too.
  const categories = ["", categoryOf(type), `${type}_byte`];
  return Math.max(...categories.map((category) => limits.get(category) ?? 0)) - now();
}

/** Any response may announce limits, a successful one too. */
export const LIMITS_HEADER = "x-sentry-rate-limits";

/** A limit is never shortened. */
export function recordRateLimits({ limits }: Ingest, { status, headers }: Response): void {
  const time = now();
  let announced = headers.get(LIMITS_HEADER);
  if (!announced && status === 429) {
    const retryAfter = headers.get("retry-after") ?? "";
    // Seconds or a date. Either way it reads as a limit on all categories.
    announced = /^[\d.]+$/.test(retryAfter)
      ? retryAfter
      : `${(Date.parse(retryAfter) - time) / 1000}`;
  }
  for (const limit of announced?.match(/[^,\s][^,]*/g) ?? []) {
    const [seconds, categories = ""] = limit.split(":");
    const until = time + 1000 * (Number.isNaN(Number(seconds)) ? DEFAULT_SECONDS : Number(seconds));
    for (const category of categories.replaceAll(" ", "").split(";")) {
      remember(limits, category, Math.max(until, limits.get(category) ?? 0));
    }
  }
}
