import type { Invocation } from "../core/client/invocation.js";
import type {
  ClientOptions,
  Integration,
  Options,
  WaitUntilContext,
} from "../core/client/options.js";
import type { Scope } from "../core/client/scope.js";
import type { RequestLike } from "../core/event/request.js";
import type { Contexts } from "../core/event/types.js";
import type { Delivery } from "../core/transport/types.js";
import type { SignalOptions } from "./signal-options.js";

/** An integration that works through the current invocation, so an explicit client cannot use it. */
export interface AmbientIntegration {
  name: string;
  readonly ambient: true;
}

export type AmbientOptions = Omit<
  ClientOptions<Integration | AmbientIntegration>,
  "request" | "context"
> &
  SignalOptions;

type Integrations = NonNullable<AmbientOptions["integrations"]>;

/** What a wrapper's options callback returns. */
export interface WrapperOptions extends Omit<AmbientOptions, "integrations"> {
  /** A function receives the default integrations, as in Sentry's SDK. Kinglet has none. */
  integrations?: Integrations | ((defaults: Integrations) => Integrations);
  /**
   * Tells a Tail Worker which uncaught errors are reported already. Set it to false in a Worker
   * that has no tail, which makes an isolate's first uncaught error cheaper. Default true.
   */
  tailMark?: boolean;
}

/** The handler does not wait for an async callback: what it captures does. */
export type OptionsCallback<Env, Given = WrapperOptions> = (
  env: Env,
) => Given | undefined | PromiseLike<Given | undefined>;

export interface Facts {
  transaction?: string;
  contexts?: Contexts;
}

/** All that a platform says about one request or job. @internal */
export interface Call {
  /** With the request, and with the `context` that has the host's `waitUntil`. */
  options: Options;
  /** The real options, where they take time. It never rejects. */
  lateOptions?: Promise<Options>;
  /** The platform's name for what was called, such as `fetch`. */
  handler?: string;
  /** Who saw the error, for those that escape. */
  mechanism: string;
  /** What the mechanisms of errors outside the handler start with. */
  mechanismPrefix?: string;
  /** The host's bindings and variables. */
  env?: unknown;
  /** It inherits from another invocation, and may outlast it: a socket's event, a Workflow's step. */
  isDetached?: boolean;
  /** The active span of the host's own tracing, if that is on. */
  hostSpan?(): { traceId: string; spanId: string } | undefined;
  /** The scope whose data this invocation inherits. */
  parent?: Scope;
  /** Facts that cost time to read, and so are read only when there is something to send. */
  describe?(): Facts;
  /** Sees what the handler returns, before the host does. */
  onReturn?(scope: Scope, result: unknown): void;
  /** Hears of each error that reaches the host, and of its report. It never rejects. */
  onEscape?(
    invocation: Invocation,
    error: unknown,
    reporting?: Promise<Delivery>,
  ): Promise<unknown> | undefined;
}

/** An invocation that `openInvocation` opened. An explicit client's has none of these. @internal */
export interface HostedInvocation extends Invocation {
  call?: Call;
  /** Ends its root span, for a handler that is given up on. */
  notifyOfEnd?: OnEnd;
  /** How many pieces of its work are still under way. */
  holds?: number;
  finishListeners?: (() => void)[];
}

/** How a handler ended: `value` is its result, or what it threw. A time is given if it is past. */
export type OnEnd = (hasFailed: boolean, value: unknown, endedAt?: number) => void;

/** An integration that hears each handler start, and may ask to hear it end. @internal */
export interface InvocationListener extends AmbientIntegration {
  onStart(scope: Scope, call: Call, startedAt?: number): OnEnd | undefined;
}

/** Where a request's options come from, and what keeps its work alive. */
export interface RequestSource {
  options: OptionsCallback<never>;
  env?: unknown;
  context?: WaitUntilContext;
}

/** What a framework needs of its host. */
export type Platform = (source: RequestSource, request: RequestLike) => OpenRequest;

/** @internal */
export interface OpenRequest {
  scope: Scope;
  /** Call when the response is ready. It gives a promise where the response must wait for reports. */
  finish(): Promise<unknown> | undefined;
}
