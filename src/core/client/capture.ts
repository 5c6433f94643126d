import { addCaptureSite, fingerprintByText } from "../event/capture-site.js";
import { eventFromThrown } from "../event/exceptions.js";
import { sanitizeEvent } from "../event/sanitize.js";
import type { Event, EventHint } from "../event/types.js";
import { newId } from "../support/id.js";
import { read } from "../support/read.js";
import { warn } from "../support/warn.js";
import type { Delivery, Outcome } from "../transport/types.js";
import { OVERDRAFT, spend } from "./allowance.js";
import type { CaptureContext, CaptureHint } from "./api.js";
import { assembleEvent, toEnvelope } from "./assemble.js";
import { dropped, send, track } from "./delivery.js";
import { findEarlier, isSampledOut, isUnwanted, noteCapture, wasHeard } from "./filters.js";
import { runHooks } from "./hooks.js";
import type { Invocation, NotedCapture } from "./invocation.js";
import type { Scope } from "./scope.js";
import type { ScopeData } from "./scope-data.js";

/** @internal */
export interface Captured {
  /** A ready-made event. Without one, `original` is a thrown value. */
  event?: Event;
  original?: unknown;
  hint?: CaptureHint;
  /** The stack at the capture, for a value that has none. */
  site?: string;
  /** It ends its invocation, so there is always room for it. */
  isFatal?: boolean;
}

/**
 * Gives a capture its id, and sees that one thrown value is one event. `scope` is a fresh child of
 * the capturing one, and collects all that applies to this event.
 */
export function capture(scope: Scope, captured: Captured): Promise<Delivery> {
  const { invocation } = scope;
  const type = read(captured.event, "type") === "feedback" ? "feedback" : "event";
  const earlier = invocation.captured && findEarlier(invocation, captured);
  const eventId = earlier?.eventId ?? newId();
  const noted: NotedCapture = { eventId };
  noteCapture(invocation, captured, noted);
  // Taken now, since the event may have to wait for its options.
  const inherited = scope.inherited();

  noted.delivery = track(invocation, { eventId, type }, async () => {
    if (earlier && wasHeard(await earlier.delivery)) return dropped("duplicate");
    return processEvent(scope, inherited, captured, eventId);
  });
  // Set last, because a hook may have captured something of its own by now.
  invocation.lastEventId = eventId;
  return noted.delivery;
}

/** The way of an event: exceptions and frames, one scrubbing copy, hooks, envelope, transport. */
function processEvent(
  scope: Scope,
  inherited: ScopeData,
  captured: Captured,
  eventId: string,
): Outcome | Promise<Outcome> {
  const { invocation } = scope;
  const { options } = invocation;
  if (options.sampleRate !== undefined && isSampledOut(captured, options.sampleRate))
    return dropped("sample_rate");
  const hint: EventHint = {
    originalException: captured.original,
    ...captured.hint,
    event_id: eventId,
  };
  const source = captured.event ?? eventFromThrown(captured.original, hint.mechanism);
  const hasFilters = options.ignoreErrors || options.allowUrls || options.denyUrls;
  if (hasFilters && isUnwanted(source, captured.original, options)) return dropped("ignored");
  const site = !captured.event || options.attachStacktrace ? captured.site : undefined;
  const hasCaptureSite = !!site && addCaptureSite(source, site);

  const data = gather(scope, inherited, source, captured.hint);
  hint.attachments = data.attachments ?? [];
  const scrubbed = sanitizeEvent(assembleEvent(eventId, source, data, options), options);

  return runHooks(scrubbed, hint, data, options, (event) => {
    const overdraft = overdraftFor(captured, hint);
    if (!spend(invocation, overdraft)) {
      warn("Events are being dropped: an invocation has used up maxEventsPerInvocation");
      return dropped("queue_overflow");
    }
    if (hasCaptureSite) event.fingerprint ??= fingerprintByText(event);
    if (event.level === "error" || event.level === "fatal") noteError(invocation);
    const envelope = toEnvelope(eventId, event, hint, data.trace?.sampling);
    return send(invocation, envelope, { overdraft });
  });
}

/** From weakest to strongest: the platform's facts, the scopes, the event, the capture's hint. */
function gather(scope: Scope, inherited: ScopeData, source: Event, hint?: CaptureHint): ScopeData {
  return scope
    .update(scope.invocation.describe?.())
    .update(inherited)
    .update(source)
    .update(hint)
    .update(read(hint, "captureContext") as CaptureContext | undefined).data;
}

function overdraftFor({ isFatal }: Captured, { mechanism }: EventHint): number {
  if (isFatal) return OVERDRAFT.fatal;
  return mechanism?.handled === false ? OVERDRAFT.unhandled : OVERDRAFT.handled;
}

function noteError(invocation: Invocation | undefined): void {
  // A client that outlives requests has no one invocation that this error would speak for.
  if (!invocation?.isSingle) return;
  invocation.hasError = true;
  noteError(invocation.outer);
}
