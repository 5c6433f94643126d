import type { Attachment } from "../event/types.js";

/** One finished, scrubbed item. */
export interface Envelope {
  header: { event_id?: string; trace?: Record<string, string | undefined> };
  type: string;
  /** For a container of several spans, logs or metrics. */
  itemHeader?: { item_count: number; content_type: string };
  /** The item as JSON. */
  payload: string;
  attachments?: Attachment[];
}

export type DeliveryReason =
  | "disabled"
  | "duplicate"
  | "superseded"
  | "sample_rate"
  | "ignored"
  | "event_processor"
  | "before_send"
  | "callback_error"
  | "queue_overflow"
  | "buffer_overflow"
  | "ratelimit_backoff"
  | "network_error"
  | "send_error"
  | "internal_sdk_error";

export interface Outcome {
  /** `dropped` was decided; `failed` went wrong; `queued` is on its way by another route. */
  status: "sent" | "queued" | "dropped" | "failed";
  reason?: DeliveryReason;
  /** The HTTP status, where ingest answered with anything but success. */
  statusCode?: number;
  /** What was thrown, where something was. */
  error?: unknown;
}

/** How a capture ended. */
export interface Delivery extends Outcome {
  /** Empty for spans, logs and metrics. */
  eventId: string;
  /** Only for an envelope of those: `transaction`, `span`, `log` or `trace_metric`. */
  type?: string;
}

/** Takes over an envelope, or rejects. `invocation` is the key for per-invocation limits. */
export type Carrier = (envelope: Envelope, invocation: { isSingle: boolean }) => Promise<unknown>;

export interface PostOptions {
  /** Where to report. Without one Kinglet is off. */
  dsn?: string;
  /** A URL of your own that forwards envelopes to Sentry. */
  tunnel?: string;
  /** Sends in place of the global `fetch`. */
  fetch?: (
    url: string,
    init: {
      method: string;
      headers: Record<string, string>;
      body: string | Blob;
      signal: AbortSignal;
      redirect?: "manual";
    },
  ) => Promise<Response>;
  /** Added to every request to ingest. */
  headers?: Record<string, string>;
  /** The deadline for one envelope, retries included. Default 2000. */
  sendTimeoutMs?: number;
}

/** @internal */
export interface Sending {
  /** In place of the invocation's own. */
  options?: PostOptions;
  aborter?: AbortController;
  /** How far further requests for it may overdraw the invocation's cap. */
  overdraft?: number;
  /** Whether it is safe to send twice. Default true. */
  isRepeatable?: boolean;
}

/**
 * An item on its way.
 * @internal
 */
export interface Tracked {
  eventId: string;
  type: string;
  /** For an envelope of several items: how many it has of each type. */
  counts?: Record<string, number>;
}
