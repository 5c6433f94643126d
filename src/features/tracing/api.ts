// What users see of a span. The class in span.ts implements it.

import type { Attributes } from "../../wrapper/signal-options.js";

/** Seconds or milliseconds since the epoch, a Date, or `[seconds, nanoseconds]`. */
export type SpanTimeInput = number | Date | [number, number];

export interface SpanContextData {
  traceId: string;
  spanId: string;
  /** 1 if the trace is sampled. */
  traceFlags: number;
}

export interface SpanLink {
  context: SpanContextData;
  attributes?: Attributes;
}

export interface SpanStatus {
  /** 0 unset, 1 ok, 2 error. */
  code: 0 | 1 | 2;
  message?: string;
}

export interface Span {
  spanContext(): SpanContextData;
  isRecording(): boolean;
  end(time?: SpanTimeInput): void;
  setAttribute(key: string, value: unknown): this;
  setAttributes(attributes: Attributes): this;
  setStatus(status: SpanStatus): this;
  updateName(name: string): this;
  addLink(link: SpanLink): this;
  addLinks(links: SpanLink[]): this;
  /** Sentry has no span events, so this only warns. Use a log. */
  addEvent(name: string, attributesOrTime?: Attributes | SpanTimeInput, time?: SpanTimeInput): this;
  /** The same. Use `captureException`. */
  recordException(exception: unknown, time?: SpanTimeInput): void;
}

export interface StartSpanOptions {
  name: string;
  op?: string;
  attributes?: Attributes;
  startTime?: SpanTimeInput;
  /** In place of the active span. `null` makes a root. */
  parentSpan?: Span | null;
  /** Records nothing unless there is a parent. */
  onlyIfParent?: boolean;
  /** Makes a root of its own, under its parent. */
  forceTransaction?: boolean;
  links?: SpanLink[];
  /** In place of the current scope. */
  scope?: object;
}
