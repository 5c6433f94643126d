import type { BreadcrumbHint, CaptureContext, CaptureHint } from "../kernel/api.js";
import type {
  Attachment,
  BreadcrumbInput,
  Context,
  Event,
  EventProcessor,
  Extras,
  Primitive,
  SeverityLevel,
  Tags,
  UserInput,
} from "../kernel/event/types.js";
import { SCOPE, type Scope, scopeIn } from "../kernel/scope.js";
import { callApplication, markEntry } from "../support/own-frames.js";

/** The scope that a view shows. */
export function scopeBehind(view: object): Scope {
  return scopeIn(view) as Scope;
}

/** A view of a scope whose captures return the event's id at once, as those of other SDKs do. */
export class IdScope {
  /** Takes a scope, or another view of one. */
  constructor(scope: object) {
    Object.assign(this, { [SCOPE]: scopeBehind(scope) });
  }

  setTag(key: string, value: Primitive): this {
    scopeBehind(this).setTag(key, value);
    return this;
  }

  setTags(tags: Tags): this {
    scopeBehind(this).setTags(tags);
    return this;
  }

  setExtra(key: string, value: unknown): this {
    scopeBehind(this).setExtra(key, value);
    return this;
  }

  setExtras(extras: Extras): this {
    scopeBehind(this).setExtras(extras);
    return this;
  }

  setContext(name: string, context: Context | null): this {
    scopeBehind(this).setContext(name, context);
    return this;
  }

  setAttribute(key: string, value: unknown): this {
    scopeBehind(this).setAttribute(key, value);
    return this;
  }

  setAttributes(attributes: Record<string, unknown>): this {
    scopeBehind(this).setAttributes(attributes);
    return this;
  }

  setUser(user: UserInput | null): this {
    scopeBehind(this).setUser(user);
    return this;
  }

  setLevel(level: SeverityLevel): this {
    scopeBehind(this).setLevel(level);
    return this;
  }

  setFingerprint(fingerprint: string[]): this {
    scopeBehind(this).setFingerprint(fingerprint);
    return this;
  }

  setTransactionName(name?: string): this {
    scopeBehind(this).setTransactionName(name);
    return this;
  }

  addBreadcrumb(breadcrumb: BreadcrumbInput, hint?: BreadcrumbHint): this {
    scopeBehind(this).addBreadcrumb(breadcrumb, hint);
    return this;
  }

  clearBreadcrumbs(): this {
    scopeBehind(this).clearBreadcrumbs();
    return this;
  }

  addAttachment(attachment: Attachment): this {
    scopeBehind(this).addAttachment(attachment);
    return this;
  }

  addEventProcessor(processor: EventProcessor): this {
    scopeBehind(this).addEventProcessor(processor);
    return this;
  }

  update(context?: CaptureContext): this {
    scopeBehind(this).update(context);
    return this;
  }

  /** Sends this, bounded and scrubbed, as the request's body. */
  setRequestBody(body: unknown): void {
    this.addEventProcessor((event) => ({ ...event, request: { ...event.request, data: body } }));
  }

  captureException(error: unknown, hint?: CaptureHint): string {
    scopeBehind(this).captureException(error, hint, IdScope.prototype.captureException);
    return this.lastEventId() as string;
  }

  /** `hint` may also stand third, after a level. */
  captureMessage(
    message: string,
    levelOrHint?: SeverityLevel | CaptureHint,
    hint?: CaptureHint,
  ): string {
    const merged =
      hint && typeof levelOrHint !== "object"
        ? { ...hint, level: levelOrHint as SeverityLevel }
        : levelOrHint;
    scopeBehind(this).captureMessage(message, merged, IdScope.prototype.captureMessage);
    return this.lastEventId() as string;
  }

  captureEvent(event: Event, hint?: CaptureHint): string {
    scopeBehind(this).captureEvent(event, hint);
    return this.lastEventId() as string;
  }

  withScope<Result>(callback: (scope: IdScope) => Result): Result {
    markEntry(IdScope.prototype.withScope);
    return scopeBehind(this).withScope((child) =>
      callApplication(callback, undefined, [new IdScope(child)]),
    );
  }

  lastEventId(): string | undefined {
    return scopeBehind(this).lastEventId();
  }

  flush(timeoutMs?: number): Promise<boolean> {
    return scopeBehind(this).flush(timeoutMs);
  }

  toJSON(): string {
    return scopeBehind(this).toJSON();
  }
}
