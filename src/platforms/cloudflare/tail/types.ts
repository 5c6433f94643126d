import type { ClientOptions } from "../../../parts/options.js";

export interface TailError {
  name?: string;
  message?: string;
  stack?: string;
  timestamp?: number;
}

export interface TailLog {
  level?: string;
  /** The console call's arguments. */
  message?: unknown;
  timestamp?: number;
  errorInfo?: (TailError | null)[];
}

/** What Kinglet reads of Cloudflare's `TraceItem`. Any of it may be missing in a truncated one. */
export interface TailItem {
  scriptName?: string | null;
  scriptVersion?: { id?: string; tag?: string };
  entrypoint?: string;
  dispatchNamespace?: string;
  durableObjectId?: string;
  outcome?: string;
  event?: object | null;
  eventTimestamp?: number | null;
  cpuTime?: number;
  wallTime?: number;
  truncated?: boolean;
  exceptions?: TailError[];
  logs?: TailLog[];
  diagnosticsChannelEvents?: { channel?: string; message?: unknown }[];
}

export interface TailOptions
  extends Omit<ClientOptions, "request" | "context" | "handoff" | "maxEventsPerInvocation"> {
  /** Default true. Turn it off for a wrapped producer that has no Node compatibility. */
  reportExceptions?: boolean;
  /** Reports responses with a 5xx status. Default false. */
  reportServerErrors?: boolean;
  /** Reports `console.error` calls. Default false. */
  reportLoggedErrors?: boolean;
  /** Reports client disconnects and cancellations, as warnings. Default false. */
  reportCancellations?: boolean;
}
