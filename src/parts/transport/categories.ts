import type { Ingest } from "../../kernel/transport/ingest.js";
import { limitEndsInMs } from "../../kernel/transport/rate-limits.js";

const CATEGORIES: Record<string, string> = { event: "error", check_in: "monitor", log: "log_item" };

/** The name under which Sentry limits and counts an item type. */
export function categoryOf(type: string): string {
  return CATEGORIES[type] ?? type;
}

/** Logs and metrics may be limited by their bytes too. */
export function categoriesOf(type: string): string[] {
  return [categoryOf(type), `${type}_byte`];
}

/** How long the limit on an item type still lasts. Not positive if there is none. */
export function limitedForMs(ingest: Ingest, type: string): number {
  return limitEndsInMs(ingest, categoriesOf(type));
}
