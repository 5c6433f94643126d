import type { Captured } from "./captured.js";
import type { ThrownReader } from "./event/reader.js";
import type { Breadcrumb, Event, EventProcessor } from "./event/types.js";
import type { Options } from "./options.js";
import type { Delivery, Envelope, Outcome, Sending, Tracked } from "./transport/types.js";

/**
 * The places where a preset's parts plug into the kernel, in the order in which an event meets them.
 * @internal
 */
export interface Parts<Invocation> extends ThrownReader {
  /** Returns a copy in which each option has its type. */
  checkOptions(given: unknown): Options;
  /** A bounded snapshot, which pins none of the application's memory. */
  keepBreadcrumb(breadcrumb: Breadcrumb, options: Options): Breadcrumb;
  /** Runs within the application's own call. */
  onCapture?(captured: Captured, invocation: Invocation): void;
  /** Adds the request and whatever else the preset knows. Returns false to drop the event. */
  prepareEvent(event: Event, options: Options, captured: Captured): boolean;
  /** Hooks that run before the scope's own. */
  hooksOf?(options: Options): EventProcessor[];
  /** A scrubbed copy that fits the byte budget. One for a hook shares nothing with other events. */
  sanitize(event: Event, options: Options, isForHook?: boolean): Event;
  /** Gives an event, in place and after the hooks, the form that servers accept. */
  finishEvent(event: Event, invocation: Invocation, captured?: Captured): void;
  send(invocation: Invocation, envelope: Envelope, sending: Sending): Promise<Outcome>;
  /** Hears how each item has ended, before `onDelivery` does. */
  onOutcome?(invocation: Invocation, tracked: Tracked, delivery: Delivery): void;
}
