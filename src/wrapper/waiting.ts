import type { Invocation } from "../kernel/invocation.js";
import { shared } from "../support/shared.js";

/** Spans, logs or metrics that wait on a timer. `ended` resolves when they have been delivered. */
export type Wait = [
  invocation: Invocation,
  timer: ReturnType<typeof setTimeout>,
  ended: Promise<unknown>,
  sendNow: () => void,
];

/** @internal */
interface WaitWatcher {
  /** Set by a platform whose process may end first. */
  onWait?(wait: Wait): void;
}

export const waitWatcher = /* @__PURE__ */ shared<WaitWatcher>("waitWatcher", () => ({}));
