import type { Names } from "../event/names.js";
import type { RequestOptions } from "../event/request.js";
import type { Limits } from "../event/sanitize.js";
import type { Breadcrumb, EventProcessor } from "../event/types.js";
import type { Delivery, TransportOptions } from "../transport/types.js";
import type { BreadcrumbHint, CaptureContext } from "./api.js";

export interface Integration {
  name: string;
  /** Runs on the scrubbed event, before `beforeSend`. */
  processEvent: EventProcessor;
}

/** An integration that has the last word on an event, a span, a log or a metric. @internal */
export interface Redactor {
  redact<Item extends object>(item: Item): Item;
}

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

/** Sentry options that would do nothing here. They are declared so that the compiler objects. */
interface Unsupported {
  defaultIntegrations?: never;
  transport?: never;
  transportOptions?: never;
}

export interface ClientOptions<Kind = Integration>
  extends TransportOptions,
    RequestOptions,
    Limits,
    Names,
    Unsupported {
  /** Keeps each send alive, and ties the client to one invocation. */
  context?: WaitUntilContext;
  serverName?: string;
  /** Default true. */
  enabled?: boolean;
  /** Logs how every capture ends. */
  debug?: boolean;
  /** The share of events to send, from 0 to 1. Default 1. */
  sampleRate?: number;
  /** The share of traces to send, from 0 to 1. It needs `tracingIntegration()`. */
  tracesSampleRate?: number;
  /** Continues a caller's trace only if it names the organization that the DSN does. */
  strictTraceContinuation?: boolean;
  /** Gives each message the stack of its capture. Default false. */
  attachStacktrace?: boolean;
  /** Default 20. */
  maxBreadcrumbs?: number;
  /** Each event is one of the application's subrequests, and so is a retry. Default 25. */
  maxEventsPerInvocation?: number;
  /** Drops events whose message, or `Type: value`, contains one of these. */
  ignoreErrors?: (string | RegExp)[];
  /** Drops errors unless the file that threw matches one of these. */
  allowUrls?: (string | RegExp)[];
  /** Drops errors whose throwing file matches one of these. */
  denyUrls?: (string | RegExp)[];
  initialScope?: CaptureContext;
  integrations?: Kind[];
  /** Edits or drops the scrubbed event. If it throws, the event is dropped. */
  beforeSend?: EventProcessor | ForeignHook;
  /** Edits or drops a breadcrumb as it is added. If it throws, the breadcrumb is dropped. */
  beforeBreadcrumb?: (breadcrumb: Breadcrumb, hint?: BreadcrumbHint) => Breadcrumb | null;
  /** Sees how every capture and check-in ends. */
  onDelivery?: (delivery: Delivery) => unknown;
}

/** The options as any entry may pass them: an integration need not process events. */
export type Options = ClientOptions<Partial<Integration>>;
