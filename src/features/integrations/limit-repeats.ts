import type { Event } from "../../kernel/event/types.js";
import type { Integration } from "../../parts/options.js";
import { now } from "../../support/clock.js";
import { detach } from "../../support/read.js";
import { remember } from "../../support/remember.js";

interface Window {
  endsAt: number;
  sent: number;
  heldBack: number;
}

const MAX_KEY_LENGTH = 400;

/** Kept for the isolate, because wrappers build their integrations anew for each invocation. */
const windows = new Map<string, Window>();

/**
 * Lets the same fault through `max` times in `perSeconds`. The next one to pass tells how many were
 * held back, in `extra.repeats_held_back`.
 */
export function limitRepeats({
  max,
  perSeconds,
}: {
  max: number;
  perSeconds: number;
}): Integration {
  return {
    name: "LimitRepeats",
    processEvent(event) {
      if (event.type) return event;
      const time = now();
      const key = detach(`${max}/${perSeconds} ${identify(event)}`.slice(0, MAX_KEY_LENGTH));
      const window = windows.get(key) ?? { endsAt: 0, sent: 0, heldBack: 0 };
      // Filed anew on every use, so that a flood of other faults does not evict a running storm.
      windows.delete(key);
      remember(windows, key, window);
      if (time >= window.endsAt)
        Object.assign(window, { endsAt: time + perSeconds * 1000, sent: 0 });
      if (window.sent >= max) {
        window.heldBack++;
        return null;
      }
      window.sent++;
      if (window.heldBack) event.extra = { repeats_held_back: window.heldBack, ...event.extra };
      window.heldBack = 0;
      return event;
    },
  };
}

function identify({ fingerprint, exception, message }: Event): string {
  if (fingerprint && !fingerprint.some((part) => `${part}`.startsWith("{{")))
    return `${fingerprint}`;
  const { type, value, stacktrace } = exception?.values?.at(-1) ?? {};
  const { filename, lineno, colno } = stacktrace?.frames?.at(-1) ?? {};
  return [fingerprint, type, lineno, colno, value ?? message, filename].join();
}
