import { read } from "../support/read.js";
import type { Event, EventHint, EventProcessor } from "./event/types.js";
import type { Preset } from "./invocation.js";
import type { Options } from "./options.js";
import type { ScopeData } from "./scope-data.js";
import { dropped } from "./transport/post.js";
import type { Outcome } from "./transport/types.js";

/** An event has one of these at least. */
const EVENT_KEYS = ["event_id", "exception", "message", "logentry", "contexts"];

/**
 * Passes an event through the preset's hooks, the scope's processors and `beforeSend`
 * on to `next`. With no hook that happens at once, so the event leaves within its capture.
 */
export function runHooks<Sent extends Outcome | Promise<Outcome>>(
  scrub: (isForHook: boolean) => Event,
  hint: EventHint,
  { processors = [] }: ScopeData,
  preset: Preset,
  options: Options,
  next: (event: Event) => Sent,
): Sent | Promise<Outcome> {
  const beforeSend = options.beforeSend as EventProcessor | undefined;
  const hooks = (preset.hooksOf?.(options) ?? []).concat(processors, beforeSend || []);
  let event = scrub(hooks.length > 0);
  const runEach = async (): Promise<Outcome> => {
    for (const hook of hooks) {
      try {
        const edited = await hook(event, hint);
        if (!edited) return dropped(hook === beforeSend ? "before_send" : "event_processor");
        if (!EVENT_KEYS.some((key) => read(edited, key)))
          throw new TypeError("A hook must return the event, or null");
        // A hook may have added anything, so the next one starts from a clean copy again.
        event = preset.sanitize(edited, options);
      } catch (error) {
        return { status: "dropped", reason: "callback_error", error };
      }
    }
    return next(event) as Outcome | Promise<Outcome>;
  };
  return hooks.length ? runEach() : next(event);
}
