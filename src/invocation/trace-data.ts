import { canSend } from "../core/client/invocation.js";
import { currentScope } from "./current.js";
import { traceOf } from "./trace.js";

export type TraceData = { "sentry-trace"?: string; baggage?: string; traceparent?: string };

/** Headers that make the callee's errors join this invocation's trace. */
export function getTraceData(options?: { propagateTraceparent?: boolean }): TraceData {
  const { invocation } = currentScope();
  if (!invocation.isSingle || !canSend(invocation)) return {};
  const { context, flag, sampling } = traceOf(invocation);
  const ids = `${context.trace_id}-${context.span_id}`;
  const data: TraceData = { "sentry-trace": flag ? `${ids}-${flag}` : ids };
  const baggage = Object.entries(sampling ?? {})
    .filter(([, value]) => value)
    .map(([key, value]) => `sentry-${encode(key)}=${encode(value as string)}`)
    .join(",");
  if (baggage) data.baggage = baggage;
  if (options?.propagateTraceparent) data.traceparent = `00-${ids}-0${flag ?? 0}`;
  return data;
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
