import { now } from "../../support/clock.js";
import type { Fields } from "../../support/read.js";
import { SDK_NAME, SDK_VERSION } from "../../support/sdk.js";
import { chooseBreadcrumbs } from "../breadcrumbs.js";
import type { Invocation } from "../invocation.js";
import type { ScopeData } from "../scope-data.js";
import type { Sampling } from "../trace.js";
import type { Envelope } from "../transport/types.js";
import type { Contexts, Event, EventHint, Tags } from "./types.js";

/** Without `infer_ip`, Sentry would record the Worker's outbound address as the user's. */
const SDK = { name: SDK_NAME, version: SDK_VERSION, settings: { infer_ip: "never" } };

/** Gathers an event by reference. Its fields stand in the order in which the budget serves them. */
export function assembleEvent(
  invocation: Invocation,
  eventId: string,
  source: Event,
  merged: ScopeData,
): Event {
  const { options } = invocation;
  const { tags, contexts, extra, breadcrumbs, ...rest } = source;
  return {
    event_id: eventId,
    timestamp: now() / 1000,
    platform: "javascript",
    release: options.release,
    environment: options.environment ?? "production",
    dist: options.dist,
    server_name: options.serverName,
    ...rest,
    level: merged.level ?? "error",
    transaction: merged.transaction,
    fingerprint: merged.fingerprint,
    // These may be filled in later, and keep their places.
    exception: source.exception,
    debug_meta: source.debug_meta,
    request: source.request,
    user: merged.user as Event["user"],
    tags: merged.tags && (Object.fromEntries(merged.tags) as Tags),
    // The trace is small and links the event to others, so it is served first.
    contexts: {
      trace: merged.chosenTrace?.context,
      ...newestFirst(merged.contexts),
    } as Contexts,
    breadcrumbs: chooseBreadcrumbs(merged.breadcrumbs, invocation),
    extra: newestFirst(merged.extra),
  };
}

/** So that a crowded scope gives way, and not what this capture has brought. */
function newestFirst(entries?: Map<string, unknown>): Fields | undefined {
  return entries && Object.fromEntries([...entries].reverse());
}

/**
 * Takes over a sanitized event. Hooks see the shapes of Sentry's JavaScript SDK, and the wire gets
 * the canonical ones of Sentry's schema.
 */
export function toEnvelope(
  eventId: string,
  event: Event,
  { attachments }: EventHint,
  sampling: Sampling | undefined,
): Envelope {
  const { message, breadcrumbs } = event;
  const wire = event as Fields;
  wire.event_id = eventId;
  wire.sdk = SDK;
  wire.breadcrumbs = breadcrumbs?.length ? { values: breadcrumbs } : undefined;
  if (message !== undefined) {
    wire.logentry = { ...event.logentry, formatted: message };
    wire.message = undefined;
  }
  return {
    header: { event_id: eventId, trace: sampling },
    type: event.type ?? "event",
    payload: JSON.stringify(wire),
    attachments,
  };
}
