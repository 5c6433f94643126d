import type { Names } from "../event/names.js";
import type { RequestOptions } from "../event/request.js";
import type { Limits } from "../event/sanitize.js";
import type {
  Attachment,
  Breadcrumb,
  Context,
  Contexts,
  Event,
  EventHint,
  EventProcessor,
  Extras,
  Primitive,
  SeverityLevel,
  Tags,
  User,
} from "../event/types.js";
import type { Delivery, TransportOptions } from "../transport/types.js";

export interface ScopeContext {
  tags?: Tags;
  extra?: Extras;
  contexts?: Contexts;
  user?: User | null;
  level?: SeverityLevel;
  fingerprint?: string[];
}

export type CaptureContext = ScopeContext | Scope | ((scope: Scope) => unknown);

/** The second argument of a capture: data for this event alone, or a hint for the hooks. */
export type CaptureHint =
  CaptureContext | (ScopeContext & EventHint & { captureContext?: CaptureContext });

export type BreadcrumbHint = Record<string, unknown>;

export interface Integration {
  name: string;
  /** Runs on the scrubbed event, before `beforeSend`. */
  processEvent: EventProcessor;
}

/** Keeps work alive after the response: a Worker's `ctx`, or a Durable Object's. */
export interface WaitUntilContext {
  waitUntil(promise: Promise<unknown>): void;
}

/** Sentry options that would do nothing here. They are declared so that the compiler objects. */
interface Unsupported {
  tracesSampleRate?: never;
  tracesSampler?: never;
  beforeSendTransaction?: never;
  beforeSendSpan?: never;
  enableLogs?: never;
  beforeSendLog?: never;
  beforeSendMetric?: never;
  dataCollection?: never;
  defaultIntegrations?: never;
  transport?: never;
  transportOptions?: never;
  requestDataOptions?: never;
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
  /** Default 20. */
  maxBreadcrumbs?: number;
  /** Each event is one of the application's subrequests. Default 25. */
  maxEventsPerInvocation?: number;
  /** Drops events whose message, or `Type: value`, contains one of these. */
  ignoreErrors?: (string | RegExp)[];
  initialScope?: CaptureContext;
  integrations?: Kind[];
  /** Edits or drops the scrubbed event. If it throws, the event is dropped. */
  beforeSend?: EventProcessor;
  /** Edits or drops a breadcrumb as it is added. If it throws, the breadcrumb is dropped. */
  beforeBreadcrumb?: (breadcrumb: Breadcrumb, hint?: BreadcrumbHint) => Breadcrumb | null;
  /** Sees how every capture and check-in ends. */
  onDelivery?: (delivery: Delivery) => unknown;
}

/** Data that goes with every event captured through it. No method throws or rejects. */
export interface Scope {
  setTag(key: string, value: Primitive): this;
  setTags(tags: Tags): this;
  setExtra(key: string, value: unknown): this;
  setExtras(extras: Extras): this;
  setContext(name: string, context: Context | null): this;
  setUser(user: User | null): this;
  setLevel(level: SeverityLevel): this;
  setFingerprint(fingerprint: string[]): this;
  setTransactionName(name?: string): this;
  addBreadcrumb(breadcrumb: Breadcrumb, hint?: BreadcrumbHint): this;
  clearBreadcrumbs(): this;
  /** Attachments are not scrubbed. An event takes up to 1 MiB of them. */
  addAttachment(attachment: Attachment): this;
  addEventProcessor(processor: EventProcessor): this;
  update(context?: CaptureContext): this;

  captureException(error: unknown, hint?: CaptureHint): Promise<Delivery>;
  captureMessage(message: string, levelOrHint?: SeverityLevel | CaptureHint): Promise<Delivery>;
  captureEvent(event: Event, hint?: CaptureHint): Promise<Delivery>;
}

export interface Client extends Scope {
  /**
   * Runs `callback` with a child scope. Until the callback first awaits, captures on the client
   * see that scope too; after that, capture through the child.
   */
  withScope<Result>(callback: (scope: Client) => Result): Result;
  lastEventId(): string | undefined;
  /** Resolves true once every capture so far has ended, or false after `timeoutMs`. */
  flush(timeoutMs?: number): Promise<boolean>;
}
