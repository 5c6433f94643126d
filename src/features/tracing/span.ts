import type { Sampling, Trace } from "../../core/client/invocation.js";
import type { Scope } from "../../core/client/scope.js";
import { summarize } from "../../core/event/copy.js";
import { now } from "../../core/support/clock.js";
import { newSpanId } from "../../core/support/id.js";
import { listOf } from "../../core/support/list-of.js";
import { warn } from "../../core/support/warn.js";
import type { Attributes, SpanLinkJSON } from "../../invocation/signal-options.js";
import { AttributeSet, snapshotText } from "../signals/attributes.js";
import type * as api from "./api.js";
import type { Segment } from "./segment.js";

export const NAME_SOURCE = "sentry.segment.name.source";

const MAX_LINKS = 32;
/** The ids, the times and the attributes that every span has. */
const FIXED_SIZE = 600;
/** A larger time must be in milliseconds. */
const LATEST_SECONDS = 1e10;

/** Unlike `instanceof`, it also knows those of another copy of Kinglet. */
export function isSpan(value: unknown): value is Span {
  return (value as Span | undefined)?.isSpan === true;
}

/**
 * A span is also a place in its trace, so a scope holds the active one as its `trace`.
 * @internal
 */
export class Span implements api.Span, Trace {
  readonly isSpan = true;
  segment: Segment;
  /** Whose attributes and user it takes when it ends. */
  scope: Scope;
  parent?: Span;
  name = "";
  attributes = new AttributeSet();
  links?: SpanLinkJSON[];
  /** Unix seconds. */
  startTime = 0;
  endTime?: number;
  /** Sentry's word for how it ended, as in `not_found`. */
  status?: string;
  /** It is not sent, and stands for its parent wherever ids are asked for. */
  isLeftOut = false;
  #context?: Trace["context"];

  constructor(segment: Segment, scope: Scope, parent?: Span) {
    this.segment = segment;
    this.scope = scope;
    this.parent = parent;
  }

  /** Made on first use, since most spans of an unsampled trace are never asked. */
  get context(): Trace["context"] {
    const { parent } = this;
    if (!parent) return this.segment.origin.context;
    if (this.isLeftOut) return parent.context;
    const { trace_id, span_id } = parent.context;
    this.#context ??= { trace_id, span_id: newSpanId(), parent_span_id: span_id };
    return this.#context;
  }

  get flag(): string | undefined {
    return this.segment.flag;
  }

  get sampling(): Sampling | undefined {
    return this.segment.sampling;
  }

  get size(): number {
    return FIXED_SIZE + this.name.length + this.attributes.size;
  }

  begin({ name, op, attributes, startTime, links }: api.StartSpanOptions): this {
    this.name = snapshotText(summarize(name));
    this.startTime = secondsOf(startTime);
    this.setAttribute("sentry.op", op).setAttributes(attributes);
    return links ? this.addLinks(links) : this;
  }

  spanContext(): api.SpanContextData {
    const { trace_id, span_id } = this.context;
    return { traceId: trace_id, spanId: span_id, traceFlags: this.flag === "1" ? 1 : 0 };
  }

  isRecording(): boolean {
    return this.endTime === undefined && !this.isLeftOut && this.segment.isRecording;
  }

  end(time?: api.SpanTimeInput): void {
    if (this.endTime !== undefined) return;
    const wasRecording = this.isRecording();
    // One backwards span makes Sentry refuse its whole transaction.
    this.endTime = Math.max(secondsOf(time), this.startTime);
    if (!wasRecording) return;
    this.attributes.inherit(this.scope);
    this.segment.collect(this);
  }

  setAttribute(key: string, value: unknown): this {
    if (this.isRecording()) this.attributes.set(key, value);
    return this;
  }

  setAttributes(attributes?: Attributes): this {
    if (attributes && this.isRecording()) this.attributes.setAll(attributes);
    return this;
  }

  setStatus(status: api.SpanStatus): this {
    if (!this.isRecording()) return this;
    if (status?.code === 2)
      this.status = snapshotText(summarize(status.message || "internal_error"));
    else this.status = status?.code === 1 ? "ok" : undefined;
    return this;
  }

  updateName(name: string): this {
    if (this.endTime !== undefined) return this;
    this.name = snapshotText(summarize(name));
    if (!this.parent) this.segment.nameSource = "custom";
    return this;
  }

  addLink(link: api.SpanLink): this {
    if (!this.isRecording() || !link?.context) return this;
    const { traceId, spanId, traceFlags } = link.context;
    const attributes = link.attributes && new AttributeSet().setAll(link.attributes).values;
    this.links ??= [];
    if (this.links.length >= MAX_LINKS) warn(`Links were dropped: a span takes ${MAX_LINKS}`);
    else
      this.links.push({
        trace_id: traceId,
        span_id: spanId,
        sampled: traceFlags === 1,
        attributes,
      });
    return this;
  }

  addLinks(links: api.SpanLink[]): this {
    for (const link of listOf(links)) this.addLink(link);
    return this;
  }

  addEvent(): this {
    warn("span.addEvent and span.recordException send nothing: use a log, or captureException");
    return this;
  }

  recordException(): void {
    this.addEvent();
  }

  /** An application may log a span, or put it in an event. */
  toJSON(): object {
    return { ...this.context, name: this.name };
  }
}

function secondsOf(time: api.SpanTimeInput | undefined): number {
  const value = Array.isArray(time) ? time[0] + time[1] / 1e9 : Number(time);
  if (!(value > 0 && value < Infinity)) return now() / 1000;
  return value > LATEST_SECONDS ? value / 1000 : value;
}
