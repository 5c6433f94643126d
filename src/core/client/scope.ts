import { stackBelow } from "../event/capture-site.js";
import { summarize } from "../event/copy.js";
import { isError, unwrap } from "../event/thrown.js";
import type {
  Attachment,
  Breadcrumb,
  BreadcrumbInput,
  Context,
  Event,
  EventProcessor,
  Extras,
  Primitive,
  SeverityLevel,
  Tags,
  UserInput,
} from "../event/types.js";
import { markEntry } from "../support/own-frames.js";
import { read } from "../support/read.js";
import { warn } from "../support/warn.js";
import type { Delivery } from "../transport/types.js";
import type { BreadcrumbHint, CaptureContext, CaptureHint, Client } from "./api.js";
import { admitAgainLater, admitBreadcrumb, maxBreadcrumbsOf } from "./breadcrumbs.js";
import { capture } from "./capture.js";
import { flush } from "./delivery.js";
import type { Invocation } from "./invocation.js";
import { mergeData, type ScopeData, type ScopeUpdate, setEntry } from "./scope-data.js";

/** Unlike `instanceof`, it also knows those of another copy of Kinglet. */
export function isScope(value: unknown): value is Scope {
  return typeof (value as Scope | undefined)?.inherited === "function";
}

/**
 * Holds only what was set on it. A capture merges a scope with its ancestors, so a child costs no
 * copy, and a healthy request next to nothing.
 * @internal
 */
export class Scope implements Client {
  data: ScopeData = {};
  invocation: Invocation;
  parent?: Scope;
  /** Where the ambient setters write, if not to this scope. */
  isolation?: Scope;
  /** Kinglet itself is at work here, so a hook that logs must not start more work. */
  isMuted?: boolean;
  /** It stands in where no request has a scope, and nobody holds on to it. */
  isThrowaway?: boolean;
  /** The child whose `withScope` callback is running right now. */
  #child?: Scope;

  constructor(invocation: Invocation, parent?: Scope) {
    this.invocation = invocation;
    this.parent = parent;
    this.isMuted = parent?.isMuted;
  }

  setTag(key: string, value: Primitive): this {
    setEntry(this.data, "tags", typeof key === "symbol" ? String(key) : key, value);
    return this;
  }

  setTags(tags: Tags): this {
    return this.update({ tags });
  }

  setExtra(key: string, value: unknown): this {
    setEntry(this.data, "extra", key, value);
    return this;
  }

  setExtras(extra: Extras): this {
    return this.update({ extra });
  }

  setContext(name: string, context: Context | null): this {
    setEntry(this.data, "contexts", name, context);
    return this;
  }

  setAttribute(key: string, value: unknown): this {
    setEntry(this.data, "attributes", key, value);
    return this;
  }

  setAttributes(attributes: Record<string, unknown>): this {
    return this.update({ attributes });
  }

  setUser(user: UserInput | null): this {
    return this.update({ user });
  }

  setLevel(level: SeverityLevel): this {
    return this.update({ level });
  }

  setFingerprint(fingerprint: string[]): this {
    return this.update({ fingerprint });
  }

  setTransactionName(transaction?: string): this {
    this.data.transaction = transaction;
    return this;
  }

  addAttachment(attachment: Attachment): this {
    return this.update({ attachments: [attachment] });
  }

  addEventProcessor(processor: EventProcessor): this {
    return this.update({ processors: [processor] });
  }

  addBreadcrumb(breadcrumb: BreadcrumbInput, hint?: BreadcrumbHint): this {
    const { options, isProvisional } = this.invocation;
    const kept = admitBreadcrumb(breadcrumb as Breadcrumb, hint, options);
    if (!kept) return this;
    if (isProvisional) admitAgainLater(kept);
    this.data.breadcrumbs ??= [];
    const { breadcrumbs } = this.data;
    breadcrumbs.push(kept);
    if (breadcrumbs.length > maxBreadcrumbsOf(options)) breadcrumbs.shift();
    return this;
  }

  clearBreadcrumbs(): this {
    this.data.breadcrumbs = [];
    return this;
  }

  update(context?: CaptureContext | ScopeData | ScopeUpdate): this {
    try {
      if (typeof context === "function") context(this);
      else if (context)
        mergeData(this.data, isScope(context) ? context.data : (context as ScopeUpdate));
    } catch (error) {
      warn("Scope data was dropped", error);
    }
    return this;
  }

  /** `entry` is the function that the application called, where that is not this method. */
  captureException(
    error: unknown,
    hint?: CaptureHint,
    entry: object = Scope.prototype.captureException,
  ): Promise<Delivery> {
    // Where an error went unhandled, the capture says nothing about it.
    const needsSite = !isError(unwrap(error)) && read(read(hint, "mechanism"), "handled") !== false;
    return capture(this.#fork(), {
      original: error,
      hint,
      site: needsSite ? stackBelow(entry) : undefined,
    });
  }

  captureMessage(
    message: string,
    levelOrHint?: SeverityLevel | CaptureHint,
    entry: object = Scope.prototype.captureMessage,
  ): Promise<Delivery> {
    const hint = typeof levelOrHint === "string" ? { level: levelOrHint } : levelOrHint;
    const event = { message: summarize(message) };
    const { options, isProvisional } = this.invocation;
    const site = options.attachStacktrace || isProvisional ? stackBelow(entry) : undefined;
    return capture(this.#fork().setLevel("info"), { event, original: message, hint, site });
  }

  captureEvent(event: Event, hint?: CaptureHint): Promise<Delivery> {
    return capture(this.#fork(), { event: event ?? {}, hint });
  }

  withScope<Result>(callback: (scope: Client) => Result): Result {
    markEntry(Scope.prototype.withScope);
    const outer = this.#child;
    this.#child = this.#fork();
    try {
      return callback(this.#child);
    } finally {
      this.#child = outer;
    }
  }

  lastEventId(): string | undefined {
    return this.invocation.lastEventId;
  }

  flush(timeoutMs?: number): Promise<boolean> {
    return flush(this.invocation, timeoutMs);
  }

  /** An application may log a scope, or put it in an event. */
  toJSON(): string {
    return "[Scope]";
  }

  /** All that its ancestors hold at this moment. */
  inherited(): ScopeData {
    if (!this.parent) return {};
    const data = this.parent.inherited();
    mergeData(data, this.parent.data);
    return data;
  }

  #fork(): Scope {
    return new Scope(this.invocation, this.#child ?? this);
  }
}
