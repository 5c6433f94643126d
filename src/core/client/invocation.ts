import { findIngest, type Ingest } from "../transport/ingest.js";
import type { Delivery } from "../transport/types.js";
import type { Allowance } from "./allowance.js";
import type { Options } from "./options.js";
import type { ScopeData, ScopeUpdate } from "./scope-data.js";

export interface Trace {
  context: { trace_id: string; span_id: string; parent_span_id?: string };
  /** The caller's sampling decision, `"1"` or `"0"`, if it made one. */
  flag?: string;
  /** Sentry's dynamic sampling context: the `sentry-` entries of `baggage`. */
  sampling?: Record<string, string | undefined>;
}

/** What the scopes of one invocation, or of one long-lived client, have in common. */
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
  lastEventId?: string;
  /** By thrown value. */
  captured?: Map<unknown, NotedCapture>;
  /** The items that have not ended, with the time at which each began. */
  pending?: Map<Promise<Delivery>, number>;
}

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
