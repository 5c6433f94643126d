import { hasRules } from "../event/collection.js";
import { conformEvent } from "../event/conform.js";
import { findDebugMeta } from "../event/debug-ids.js";
import { environmentOf, repairName } from "../event/names.js";
import { addressOf, describeRequest } from "../event/request.js";
import { describeRuntime } from "../event/runtime.js";
import type { Attachment, Contexts, Event, EventHint, Tags } from "../event/types.js";
import { now } from "../support/clock.js";
import type { Fields } from "../support/read.js";
import { SDK_NAME, SDK_VERSION } from "../support/sdk.js";
import { warn } from "../support/warn.js";
import type { Envelope } from "../transport/types.js";
import { chooseBreadcrumbs } from "./breadcrumbs.js";
import type { Sampling } from "./invocation.js";
import type { Options } from "./options.js";
import type { ScopeData } from "./scope-data.js";

const MAX_ATTACHMENT_BYTES = 1024 * 1024;

/** Without `infer_ip`, Sentry would record the Worker's outbound address as the user's. */
const SDK = { name: SDK_NAME, version: SDK_VERSION, settings: { infer_ip: "never" } };

/** Gathers an event by reference. Its fields stand in the order in which the budget serves them. */
export function assembleEvent(
  eventId: string,
  source: Event,
  merged: ScopeData,
  options: Options,
): Event {
  const { breadcrumbs = [], user } = merged;
  const ip_address = (options.sendDefaultPii || hasRules(options)) && addressOf(options);
  const { tags, contexts, extra, breadcrumbs: own, ...rest } = source;
  return {
    event_id: eventId,
    timestamp: now() / 1000,
    platform: "javascript",
    release: repairName(options, "release"),
    environment: environmentOf(options),
    dist: repairName(options, "dist"),
    server_name: options.serverName,
    ...rest,
    level: merged.level ?? "error",
    transaction: merged.transaction,
    fingerprint: merged.fingerprint,
    debug_meta: source.debug_meta ?? findDebugMeta(source),
    request: source.request ?? describeRequest(options),
    user: ip_address ? { ip_address, ...user } : (user as Event["user"]),
    tags: merged.tags && (Object.fromEntries(merged.tags) as Tags),
    // The trace is small and links the event to others, so it is served first.
    contexts: {
      trace: merged.trace?.context,
      runtime: describeRuntime(),
      ...newestFirst(merged.contexts),
    } as Contexts,
    breadcrumbs: chooseBreadcrumbs(breadcrumbs, options),
    extra: newestFirst(merged.extra),
  };
}

/** So that a crowded scope gives way, and not what this capture has brought. */
function newestFirst(entries?: Map<string, unknown>): Fields | undefined {
  return entries && Object.fromEntries(Array.from(entries).reverse());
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
  conformEvent(event);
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
    attachments: attachments?.length ? fitAttachments(attachments) : undefined,
  };
}

function fitAttachments(attachments: Attachment[]): Attachment[] {
  let room = MAX_ATTACHMENT_BYTES;
  const fitting: Attachment[] = [];
  for (const attachment of attachments) {
    const size = attachment?.data?.length ?? Infinity;
    if (size <= room) {
      room -= size;
      fitting.push(attachment);
    } else {
      warn("An attachment was dropped: it is no string or Uint8Array, or is over 1 MiB");
    }
  }
  return fitting;
}
