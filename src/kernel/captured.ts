import type { CaptureHint } from "./api.js";
import type { Event } from "./event/types.js";

/**
 * A thrown value, a message or a ready-made event.
 * @internal
 */
export interface Captured {
  readyMade?: Event;
  /** The thrown value, or the message. */
  original?: unknown;
  isMessage?: boolean;
  /** Of the envelope's item, where it is no `event`. Only events are sampled. */
  type?: string;
  hint?: CaptureHint;
  /** The function that the application has called. */
  entry?: object;
  /** Default: by whether its mechanism says that it was handled. */
  overdraft?: number;
}
