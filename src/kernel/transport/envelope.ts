import { now } from "../../support/clock.js";
import type { Envelope } from "./types.js";

export const ENVELOPE_CONTENT_TYPE = "application/x-sentry-envelope";

/** Writes the header and the item. `dsn` is for a tunnel, which has no other way to learn it. */
export function serializeEnvelope(
  { header, type, itemHeader, payload }: Envelope,
  dsn?: string,
): string {
  const head = JSON.stringify({ ...header, sent_at: new Date(now()).toISOString(), dsn });
  return `${head}\n${JSON.stringify({ type, ...itemHeader })}\n${payload}`;
}
