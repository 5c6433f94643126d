import type { BreadcrumbHint, CaptureContext } from "./api.js";
import type { RequestLike } from "./event/request.js";
import type { Breadcrumb, EventProcessor } from "./event/types.js";
import type { Carrier, Delivery, PostOptions } from "./transport/types.js";

/** Keeps work alive after the response: a Worker's `ctx`, or a Durable Object's. */
export interface WaitUntilContext {
  waitUntil(promise: Promise<unknown>): void;
}

/**
 * Lets in a hook that is typed with another SDK's event. It has no call signature, so a hook that
 * is written in place still gets Kinglet's types.
 */
// biome-ignore lint/complexity/noBannedTypes: any signature would cost those hooks their types
export type ForeignHook = Function;

/** The options of every preset. */
export interface KernelOptions extends PostOptions {
  /** The request that events describe. */
  request?: RequestLike;
  /** Keeps each send alive, and ties the client to one invocation. */
  context?: WaitUntilContext;
  release?: string;
  environment?: string;
  dist?: string;
  serverName?: string;
  /** Default true. */
  enabled?: boolean;
  /** The share of events to send, from 0 to 1. Default 1. */
  sampleRate?: number;
  /** Default 20. */
  maxBreadcrumbs?: number;
  /** Each event is one of the application's subrequests, and so is a retry. Default 25. */
  maxEventsPerInvocation?: number;
  /** The most that an event may take as JSON. Default 98,304 (96 KiB), which fits a Queue message. */
  maxEventBytes?: number;
  initialScope?: CaptureContext;
  /** Edits or drops the scrubbed event. If it throws, the event is dropped. */
  beforeSend?: EventProcessor | ForeignHook;
  /** Edits or drops a breadcrumb as it is added. If it throws, the breadcrumb is dropped. */
  beforeBreadcrumb?: (breadcrumb: Breadcrumb, hint?: BreadcrumbHint) => Breadcrumb | null;
  /** Sees how every capture and check-in ends. */
  onDelivery?: (delivery: Delivery) => unknown;
}

/** The options that the kernel obeys, though not every preset takes them. */
export interface FurtherOptions {
  /** Takes every envelope in place of HTTP: `tailHandoff()` from `kinglet/tail`. */
  handoff?: Carrier;
}

/** The options as any entry may pass them. The parts declare their own in it. */
export interface Options extends KernelOptions, FurtherOptions {}
