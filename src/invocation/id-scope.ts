import type { CaptureHint, Scope as PublicScope } from "../core/client/api.js";
import type { Invocation } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import type { Event, SeverityLevel } from "../core/event/types.js";

type Captures = "captureException" | "captureMessage" | "captureEvent";

/** The setters of a scope, each of which returns the scope itself. */
export type Setters<Self> = {
  [Name in Exclude<keyof PublicScope, Captures>]: (...args: Parameters<PublicScope[Name]>) => Self;
};

interface Base extends Setters<IdScope> {
  lastEventId(): string | undefined;
  flush(timeoutMs?: number): Promise<boolean>;
}

/** Hides the types of the captures, so that a subclass may give them others. */
const Base = Scope as unknown as new (invocation: Invocation, parent?: Scope) => Base;

const { captureException, captureMessage, captureEvent } = Scope.prototype;

/** A view of a scope whose captures return the event's id at once, as those of other SDKs do. */
export class IdScope extends Base {
  constructor(scope: object) {
    const { invocation, parent, data, isolation } = scope as Scope;
    super(invocation, parent);
    Object.assign(this, { data, isolation });
  }

  captureException(error: unknown, hint?: CaptureHint): string {
    captureException.call(this, error, hint, IdScope.prototype.captureException);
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
    captureMessage.call(this, message, merged, IdScope.prototype.captureMessage);
    return this.lastEventId() as string;
  }

  captureEvent(event: Event, hint?: CaptureHint): string {
    captureEvent.call(this, event, hint);
    return this.lastEventId() as string;
  }

  /** Sends this, bounded and scrubbed, as the request's body. */
  setRequestBody(body: unknown): void {
    this.addEventProcessor((event) => ({ ...event, request: { ...event.request, data: body } }));
  }
}
