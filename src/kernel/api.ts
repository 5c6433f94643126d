// What users see of a scope. The class in scope.ts implements it.

import type {
  Attachment,
  BreadcrumbInput,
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
  UserInput,
} from "./event/types.js";
import type { Delivery } from "./transport/types.js";

export interface ScopeContext {
  tags?: Tags;
  extra?: Extras;
  contexts?: Contexts;
  user?: User | null;
  level?: SeverityLevel;
  fingerprint?: string[];
}

/** A scope of any entry. */
interface ScopeLike {
  setTag(key: string, value: Primitive): unknown;
}

export type CaptureContext = ScopeContext | ScopeLike | ((scope: Scope) => unknown);

/** The second argument of a capture: data for this event alone, or a hint for the hooks. */
export type CaptureHint =
  CaptureContext | (ScopeContext & EventHint & { captureContext?: CaptureContext });

export type BreadcrumbHint = Record<string, unknown>;

/** Data that goes with every event captured through it. No method throws or rejects. */
export interface Scope {
  setTag(key: string, value: Primitive): this;
  setTags(tags: Tags): this;
  setExtra(key: string, value: unknown): this;
  setExtras(extras: Extras): this;
  setContext(name: string, context: Context | null): this;
  /** Attributes go with spans, logs and metrics, as tags go with errors. */
  setAttribute(key: string, value: unknown): this;
  setAttributes(attributes: Record<string, unknown>): this;
  setUser(user: UserInput | null): this;
  setLevel(level: SeverityLevel): this;
  setFingerprint(fingerprint: string[]): this;
  setTransactionName(name?: string): this;
  addBreadcrumb(breadcrumb: BreadcrumbInput, hint?: BreadcrumbHint): this;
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
