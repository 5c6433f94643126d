import { sanitizeEvent } from "../event/sanitize.js";
import type { Event, EventHint, EventProcessor } from "../event/types.js";
import { read } from "../support/read.js";
import type { Outcome } from "../transport/types.js";
import { dropped } from "./delivery.js";
import type { Integration, Options, Redactor } from "./options.js";
import type { ScopeData } from "./scope-data.js";

type Next<Result> = (event: Event) => Result | Promise<Result>;

/**
 * Passes an event through the integrations, the scope's processors and `beforeSend`, and then on to
 * `next`. With no hook that happens at once, so the event leaves within its capture.
 */
export function runHooks<Result>(
  scrubbed: Event,
  hint: EventHint,
  { processors }: ScopeData,
  options: Options,
  next: Next<Result>,
): Result | Promise<Result | Outcome> {
  const integrations = options.integrations as Partial<Integration & Redactor>[] | undefined;
  const hasHooks =
    processors ||
    options.beforeSend ||
    integrations?.some((each) => each.processEvent || each.redact);
  return hasHooks ? runInTurn(scrubbed, hint, processors ?? [], options, next) : next(scrubbed);
}

async function runInTurn<Result>(
  scrubbed: Event,
  hint: EventHint,
  processors: EventProcessor[],
  options: Options,
  next: Next<Result>,
): Promise<Result | Outcome> {
  const { integrations = [], beforeSend } = options;
  const hooks: (EventProcessor | undefined)[] = [
    ...integrations.map((integration) => integration.processEvent?.bind(integration)),
    ...processors,
    beforeSend as EventProcessor | undefined,
  ];
  // Frames and breadcrumbs are shared with other events, and a hook may change them.
  const { exception, breadcrumbs } = scrubbed;
  let event: Event = { ...scrubbed, ...JSON.parse(JSON.stringify({ exception, breadcrumbs })) };
  for (const hook of hooks) {
    if (!hook) continue;
    const reason = hook === beforeSend ? "before_send" : "event_processor";
    try {
      const edited = await hook(event, hint);
      if (!edited) return dropped(reason);
      if (!isEvent(edited)) throw new TypeError("A hook must return the event, or null");
      // A hook may have added anything, so the next one starts from a clean copy again.
      event = sanitizeEvent(edited, options);
    } catch (error) {
      return { ...dropped("callback_error"), error };
    }
  }
  return next(redact(event, options));
}

export function redact<Item extends object>(item: Item, { integrations = [] }: Options): Item {
  return (integrations as Partial<Redactor>[]).reduce(
    (rest, each) => each.redact?.(rest) ?? rest,
    item,
  );
}

function isEvent(value: unknown): boolean {
  return ["event_id", "exception", "message", "logentry", "contexts"].some((key) =>
    read(value, key),
  );
}
