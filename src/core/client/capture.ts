import { eventFromThrown } from "../event/exceptions.js";
import { sanitizeEvent } from "../event/sanitize.js";
import type { Event, EventHint } from "../event/types.js";
import { newId } from "../support/id.js";
import { read } from "../support/read.js";
import type { Delivery } from "../transport/types.js";
import type { CaptureContext, CaptureHint } from "./api.js";
import { assembleEvent, toEnvelope } from "./assemble.js";
import { dropped, send, track } from "./delivery.js";
import { findDuplicate, isIgnored, isOverCap, isSampledOut } from "./filters.js";
import { runHooks } from "./hooks.js";
import type { Scope } from "./scope.js";
import { mergeData, type ScopeData } from "./scope-data.js";

export interface Captured {
  /** A ready-made event. Without one, `original` is a thrown value. */
  event?: Event;
  original?: unknown;
  hint?: CaptureHint;
}

/**
 * The way of an event, from what was captured to its delivery. `scope` is a fresh child of the
 * capturing one, and collects all that applies to this event.
 */
export function capture(scope: Scope, captured: Captured): Promise<Delivery> {
  const { invocation } = scope;
  const { options } = invocation;
  const type = read(captured.event, "type") === "feedback" ? "feedback" : "event";
  let eventId = newId();

  const delivery = track(invocation, eventId, type, async () => {
    const hint: EventHint = { originalException: captured.original, ...captured.hint };
    const firstId = !captured.event && findDuplicate(invocation, hint, eventId);
    if (firstId) {
      eventId = firstId;
      return { eventId, ...dropped("duplicate") };
    }
    if (type === "event" && isSampledOut(options)) return dropped("sample_rate");

    const source = captured.event ?? eventFromThrown(captured.original, hint.mechanism);
    const data = gather(scope, source, captured.hint);
    hint.attachments = data.attachments ?? [];
    const scrubbed = sanitizeEvent(assembleEvent(eventId, source, data, options), options);
    if (isIgnored(scrubbed, options)) return dropped("ignored");

    return runHooks(scrubbed, hint, data, options, (event) =>
      isOverCap(invocation)
        ? dropped("queue_overflow")
        : send(invocation, toEnvelope(eventId, event, hint, invocation)),
    );
  });
  // Set last, because a hook may have captured something of its own by now.
  invocation.lastEventId = eventId;
  return delivery;
}

/** From weakest to strongest: the platform's facts, the scopes, the event, the capture's hint. */
function gather(scope: Scope, source: Event, hint: CaptureHint | undefined): ScopeData {
  scope.update(scope.invocation.describe?.());
  mergeLineage(scope.data, scope.parent);
  const captureContext = read(hint, "captureContext") as CaptureContext | undefined;
  return scope.update(source).update(hint).update(captureContext).data;
}

function mergeLineage(data: ScopeData, scope: Scope | undefined): void {
  if (!scope) return;
  mergeLineage(data, scope.parent);
  mergeData(data, scope.data);
}
