import type { Invocation } from "../kernel/invocation.js";
import type { Trace } from "../kernel/trace.js";
import { redactTexts } from "../parts/transport/gate.js";
import { currentScope } from "./current.js";
import { chosenTrace, traceOf } from "./trace.js";

export type TraceData = { "sentry-trace"?: string; baggage?: string; traceparent?: string };

/** Headers that make the callee join this trace, under the active span. */
export function getTraceData(options?: { propagateTraceparent?: boolean }): TraceData {
  const scope = currentScope();
  const { invocation } = scope;
  const trace = chosenTrace(scope) ?? (invocation.isSingle ? traceOf(invocation) : undefined);
  return trace && invocation.canSend()
    ? headersOf(invocation, trace, options?.propagateTraceparent)
    : {};
}

export function headersOf(
  invocation: Invocation,
  { context, sampledFlag: flag, sampling }: Trace,
  hasTraceparent?: boolean,
): TraceData {
  const ids = `${context.trace_id}-${context.span_id}`;
  const data: TraceData = { "sentry-trace": flag ? `${ids}-${flag}` : ids };
  const baggage = Object.entries(redactTexts(sampling ?? {}, invocation))
    .filter(([, value]) => value)
    .map(([key, value]) => `sentry-${encode(key)}=${encode(value as string)}`)
    .join(",");
  if (baggage) data.baggage = baggage;
  if (hasTraceparent) data.traceparent = `00-${ids}-0${flag ?? 0}`;
  return data;
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
