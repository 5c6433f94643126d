import { remember } from "../support/remember.js";
import { SDK_CLIENT } from "../support/sdk.js";
import { shared } from "../support/shared.js";
import { warn } from "../support/warn.js";
import { type Dsn, parseDsn } from "./dsn.js";
import type { DeliveryReason } from "./types.js";

/** How many retries an isolate may spend in an outage. Each delivery earns one back. */
export const RETRY_ALLOWANCE = 10;

/** Counts by `reason:category`. */
export type Drops = Record<string, number>;

/** What an isolate knows about one DSN. It is plain data, so requests may share it. @internal */
export interface Ingest extends Dsn {
  envelopeUrl: string;
  /** When each category's rate limit ends, in epoch milliseconds. `""` stands for all. */
  limits: Map<string, number>;
  /** Losses not yet reported to Sentry, if there are any. */
  drops?: Drops;
  retriesLeft: number;
}

const CATEGORIES: Record<string, string> = { event: "error", check_in: "monitor", log: "log_item" };

/** By version, since another may keep other fields. */
const ingestByDsn = /* @__PURE__ */ shared(
  `ingests.${SDK_CLIENT}`,
  () => new Map<string, Ingest>(),
);

export function findIngest(dsn: string | undefined): Ingest | undefined {
  if (!dsn) return;
  const known = ingestByDsn.get(dsn);
  if (known) return known;
  const parsed = typeof dsn === "string" ? parseDsn(dsn) : "the DSN is no string";
  if (typeof parsed === "string") {
    warn(`Reporting is off: ${parsed}`);
    return;
  }
  const envelopeUrl = `${parsed.api}/envelope/?sentry_version=7&sentry_key=${parsed.publicKey}&sentry_client=${SDK_CLIENT}`;
  const ingest = {
    ...parsed,
    envelopeUrl,
    limits: new Map(),
    drops: undefined,
    retriesLeft: RETRY_ALLOWANCE,
  };
  return remember(ingestByDsn, dsn, ingest);
}

/** The name under which Sentry limits and counts an item type. */
export function categoryOf(type: string): string {
  return CATEGORIES[type] ?? type;
}

export function countDrop(ingest: Ingest, reason: DeliveryReason, type: string, count = 1): void {
  addCount(ingest, `${reason}:${categoryOf(type)}`, count);
}

export function addDrops(ingest: Ingest, drops: Drops): void {
  for (const [key, count] of Object.entries(drops)) addCount(ingest, key, count);
}

function addCount(ingest: Ingest, key: string, count: number): void {
  ingest.drops ??= {};
  ingest.drops[key] = (ingest.drops[key] ?? 0) + count;
}
