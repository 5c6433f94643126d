// Losses are counted, and the counts ride to Sentry with what is leaving anyway.

import type { Invocation } from "../../kernel/invocation.js";
import type { Ingest } from "../../kernel/transport/ingest.js";
import type { Delivery, DeliveryReason, Outcome, Tracked } from "../../kernel/transport/types.js";
import { LOG_PREFIX } from "../../support/warn.js";
import { categoryOf } from "./categories.js";

/** Counts by `reason:category`. */
export type Drops = Record<string, number>;

declare module "../../kernel/transport/ingest.js" {
  /** @internal */
  interface Ingest {
    /** Losses not yet reported to Sentry, if there are any. */
    unreported?: Drops;
  }
}

/** These lose nothing, and Sentry has no name for them. */
const NO_LOSS = ["disabled", "duplicate", "superseded"];

export function onOutcome(
  { ingest, options }: Invocation,
  tracked: Tracked,
  delivery: Delivery,
): void {
  const { type } = tracked;
  const { reason, statusCode } = delivery;
  if (tracked.counts) delivery.type = type;
  if (options.debug) console.log(LOG_PREFIX, delivery);
  // Sentry counts what it answers with a 429 itself.
  if (!ingest || !reason || NO_LOSS.includes(reason) || statusCode === 429) return;
  const counts = tracked.counts ?? { [type]: 1 };
  for (const lost in counts) countDrop(ingest, reason, lost, counts[lost]);
}

export function countDrop(ingest: Ingest, reason: DeliveryReason, type: string, count = 1): void {
  addCount(ingest, `${reason}:${categoryOf(type)}`, count);
}

function addCount(ingest: Ingest, key: string, count: number): void {
  ingest.unreported ??= {};
  ingest.unreported[key] = (ingest.unreported[key] ?? 0) + count;
}

/** Gives `send` the report as an envelope's item. If that does not arrive, it waits for the next. */
export async function withClientReport(
  ingest: Ingest,
  send: (item: string) => Promise<Outcome>,
): Promise<Outcome> {
  const drops = Object.entries(ingest.unreported ?? {});
  ingest.unreported = undefined;
  const discarded_events = drops.map(([key, quantity]) => {
    const [reason, category] = key.split(":");
    return { reason, category, quantity };
  });
  const outcome = await send(`\n{"type":"client_report"}\n${JSON.stringify({ discarded_events })}`);
  if (outcome.status !== "sent") for (const [key, count] of drops) addCount(ingest, key, count);
  return outcome;
}
