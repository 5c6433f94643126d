import { eventFromThrown } from "../event/exceptions.js";
import { sanitizeEvent } from "../event/sanitize.js";
import type { Event, EventHint, EventProcessor } from "../event/types.js";
import { newId } from "../support/id.js";
import { read } from "../support/read.js";
import { remember } from "../support/remember.js";
import type { Delivery } from "../transport/types.js";
import { assembleEvent, toEnvelope } from "./assemble.js";
import { send, track } from "./delivery.js";
import type { Layer } from "./scope.js";
import type { CaptureContext, CaptureHint } from "./types.js";

/** Half of the 50 subrequests that the free plan allows an invocation. */
const DEFAULT_MAX_EVENTS = 25;

/**
 * The way of an event, from what was captured to its delivery. Without `given`, `original` is a
 * thrown value. `merged` is a fresh child of the capturing scope, and collects all that applies.
 */
export function capture(
  merged: Layer,
  given: Event | undefined,
  captureHint: CaptureHint | undefined,
  original?: unknown,
): Promise<Delivery> {
  const { invocation } = merged;
  const { options } = invocation;
  let eventId = newId();
  const type = read(given, "type") === "feedback" ? "feedback" : "event";

  const delivery = track(invocation, eventId, type, async () => {
    const hint: EventHint & { captureContext?: CaptureContext } = {
      originalException: original,
      ...captureHint,
    };
    if (!given && invocation.isSingle) {
      invocation.captured ??= new Map();
      const firstId = invocation.captured.get(original);
      // Equal strings may be different faults, unless a wrapper sees one come by again.
      if (firstId && (typeof original === "object" || hint.mechanism)) {
        eventId = firstId;
        return { eventId, status: "dropped", reason: "duplicate" };
      }
      remember(invocation.captured, original, eventId);
    }
    if (type === "event" && Math.random() >= (options.sampleRate ?? 1)) {
      return { status: "dropped", reason: "sample_rate" };
    }

    const source = given ?? eventFromThrown(original, hint.mechanism);
    merged.update(invocation.describe?.());
    mergeAncestors(merged, merged.parent);
    merged.update(source).update(captureHint).update(hint.captureContext);
    hint.attachments = merged.attachments ?? [];
    let event = sanitizeEvent(assembleEvent(eventId, source, merged), options);

    const { type: errorType, value } = event.exception?.values?.at(-1) ?? {};
    const isIgnored = options.ignoreErrors?.some((pattern) =>
      [event.message, value, errorType && `${errorType}: ${value}`].some(
        (text) => text && text.replace(pattern, "") !== text,
      ),
    );
    if (isIgnored) return { status: "dropped", reason: "ignored" };

    const hooks: (EventProcessor | undefined)[] = [
      ...(options.integrations ?? []).map((integration) =>
        integration?.processEvent?.bind(integration),
      ),
      ...(merged.processors ?? []),
      options.beforeSend,
    ];
    for (const hook of hooks) {
      if (!hook) continue;
      const reason = hook === options.beforeSend ? "before_send" : "event_processor";
      try {
        const edited = await hook(event, hint);
        if (!edited) return { status: "dropped", reason };
        // A hook may have added anything, so the next one starts from a clean copy again.
        event = sanitizeEvent(edited, options);
      } catch (error) {
        return { status: "dropped", reason, error };
      }
    }

    const cap = options.maxEventsPerInvocation ?? DEFAULT_MAX_EVENTS;
    if (invocation.isSingle && ++invocation.eventCount > cap) {
      return { status: "dropped", reason: "queue_overflow" };
    }
    return send(invocation, toEnvelope(eventId, event, hint, invocation));
  });
  // Set last, because a hook may have captured something of its own by now.
  invocation.lastEventId = eventId;
  return delivery;
}

function mergeAncestors(merged: Layer, layer?: Layer): void {
  if (!layer) return;
  mergeAncestors(merged, layer.parent);
  merged.update(layer);
}
