import { findIngest, type Ingest } from "../transport/ingest.js";
import type { Delivery } from "../transport/types.js";
import type { Allowance } from "./allowance.js";
import type { Options } from "./options.js";
import type { ScopeData, ScopeUpdate } from "./scope-data.js";

/** Sentry's dynamic sampling context: the `sentry-` entries of `baggage`. */
export type Sampling = Record<string, string | undefined>;

/** A place in a trace. @internal */
export interface Trace {
  readonly context: { trace_id: string; span_id: string; parent_span_id?: string };
  /** The sampling decision, `"1"` or `"0"`, if one was made. */
  readonly flag?: string;
  readonly sampling?: Sampling;
  /** It began elsewhere, so its sampling context is not ours to change. */
  readonly isContinued?: boolean;
  readonly isSpan?: boolean;
}

/** What the scopes of one invocation, or of one long-lived client, have in common. @internal */
export interface Invocation {
  options: Options;
  /** Absent when there is no usable DSN. */
  ingest?: Ingest;
  /** False for a client that outlives requests, which therefore has no cap and no duplicates. */
  isSingle: boolean;
  /** Its real options are not known yet. */
  isProvisional?: boolean;
  /** Present while the options are on their way. It never rejects. */
  ready?: Promise<void>;
  allowance?: Allowance;
  /** Platform facts that cost time to read, and so are read only when there is an event. */
  describe?(): ScopeUpdate | ScopeData;
  trace?: Trace;
  /** The invocation that this one began inside. */
  outer?: Invocation;
  /** Whether it, or one inside it, has sent an error. */
  hasError?: boolean;
  /** Present once it has spans, logs or metrics. A forced send is never short of subrequests. */
  sendBuffered?(isForced?: boolean): void;
  lastEventId?: string;
  /** By thrown value. */
  captured?: Map<unknown, NotedCapture>;
  /** The items that have not ended, with the time at which each began. */
  pending?: Map<Promise<unknown>, number>;
}

/** @internal */
export interface NotedCapture {
  eventId: string;
  /** Absent until the capture has returned, since its own hooks may capture the value again. */
  delivery?: Promise<Delivery>;
}

export function createInvocation(options: Options, isSingle: boolean): Invocation {
  return { options, ingest: findIngest(options.dsn), isSingle };
}

export function canSend({ options, ingest, ready }: Invocation): boolean {
  return options.enabled !== false && !!(ingest || options.handoff || ready);
}
