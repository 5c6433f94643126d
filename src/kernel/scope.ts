import { markEntry } from "../support/own-frames.js";
import { sharedKey } from "../support/shared.js";
import { warn } from "../support/warn.js";
import type { BreadcrumbHint, CaptureContext, CaptureHint, Client } from "./api.js";
import { admitBreadcrumb, maxBreadcrumbsOf, newest } from "./breadcrumbs.js";
import { capture } from "./capture.js";
import type { Captured } from "./captured.js";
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
} from "./event/types.js";
import type { Invocation } from "./invocation.js";
import { flatten, mergeData, type ScopeData, type ScopeUpdate, setEntry } from "./scope-data.js";
import type { Delivery } from "./transport/types.js";

/** A loop may begin each turn inside the last one's scope, so a chain is folded at this length. */
const MAX_DEPTH = 32;

/** Later layers declare its members. */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be augmented
export interface Mode {}

/** Under this key a scope, or a view of one, has the scope. Other copies of Kinglet know it too. */
export const SCOPE: unique symbol = /* @__PURE__ */ sharedKey("scope") as never;

export function scopeIn(value: unknown): Scope | undefined {
  return (value as Record<symbol, Scope | undefined> | undefined)?.[SCOPE];
}

/**
 * Holds only what was set on it. A capture merges a scope with its ancestors, so a child costs no
 * copy, and a healthy request next to nothing.
 * @internal
 */
export class Scope implements Client {
  declare readonly invocation: Invocation;
  /** Where the ambient setters write, if not to this scope. It is one of its ancestors. */
  declare readonly isolation?: Scope;
  data: ScopeData = {};
  declare parent?: Scope;
  /** Switches that hold for all that runs inside it. */
  declare mode?: Mode;
  declare private readonly depth: number;
  /** The child whose `withScope` callback is running right now. */
  declare private activeChild?: Scope;

  constructor(invocation: Invocation, parent?: Scope, isolation?: Scope) {
    this.invocation = invocation;
    this.isolation = isolation;
    this.mode = parent?.mode;
    this.parent =
      parent && parent !== isolation && parent.depth >= MAX_DEPTH
        ? parent.folded(isolation)
        : parent;
    this.depth = this.parent ? this.parent.depth + 1 : 0;
  }

  get [SCOPE](): this {
    return this;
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
    return this.update({ processors: processor && [processor] });
  }

  addBreadcrumb(breadcrumb: BreadcrumbInput, hint?: BreadcrumbHint): this {
    const kept = admitBreadcrumb(breadcrumb as Breadcrumb, hint, this.invocation);
    this.data.breadcrumbs ??= [];
    const { breadcrumbs } = this.data;
    if (kept && breadcrumbs.push(kept) > maxBreadcrumbsOf(this.invocation)) breadcrumbs.shift();
    return this;
  }

  clearBreadcrumbs(): this {
    this.data.breadcrumbs = [];
    return this;
  }

  update(context?: CaptureContext | ScopeData | ScopeUpdate): this {
    try {
      if (typeof context === "function") context(this);
      else if (context) mergeData(this.data, scopeIn(context)?.data ?? (context as ScopeUpdate));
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
    return this.capture({ original: error, hint, entry });
  }

  captureMessage(
    message: string,
    levelOrHint?: SeverityLevel | CaptureHint,
    entry: object = Scope.prototype.captureMessage,
  ): Promise<Delivery> {
    const hint = typeof levelOrHint === "string" ? { level: levelOrHint } : levelOrHint;
    return this.capture({ isMessage: true, original: message, hint, entry });
  }

  captureEvent(event: Event, hint?: CaptureHint): Promise<Delivery> {
    return this.capture({ readyMade: event ?? {}, hint });
  }

  capture(captured: Captured): Promise<Delivery> {
    const source = this.activeChild ?? this;
    return capture(new Scope(this.invocation, source), source.layers(), captured);
  }

  withScope<Result>(callback: (scope: Client) => Result): Result {
    markEntry(Scope.prototype.withScope);
    const outer = this.activeChild;
    this.activeChild = new Scope(this.invocation, outer ?? this);
    try {
      return callback(this.activeChild);
    } finally {
      this.activeChild = outer;
    }
  }

  lastEventId(): string | undefined {
    return this.invocation.lastEventId;
  }

  flush(timeoutMs?: number): Promise<boolean> {
    return this.invocation.flush(timeoutMs);
  }

  /** An application may log a scope, or put it in an event. */
  toJSON(): string {
    return "[Scope]";
  }

  /** The data of its ancestors below `above`, the outermost first, and then its own. */
  layers(above?: Scope): ScopeData[] {
    const layers = [];
    for (let each: Scope | undefined = this; each && each !== above; each = each.parent)
      layers.unshift(each.data);
    return layers;
  }

  /** One scope with all that this one has now, except that what `above` has stays with that. */
  folded(above?: Scope): Scope {
    const folded = new Scope(this.invocation, above, above);
    folded.data = flatten(this.layers(above));
    folded.data.breadcrumbs &&= newest(folded.data.breadcrumbs, this.invocation);
    return folded;
  }
}
