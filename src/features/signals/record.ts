// What a log and a metric have in common.

import { type Scope, scopeIn } from "../../kernel/scope.js";
import { now } from "../../support/clock.js";
import { currentScope } from "../../wrapper/current.js";
import type { Attributes } from "../../wrapper/signal-options.js";
import { currentTrace } from "../../wrapper/trace.js";
import { AttributeSet } from "./attributes.js";
import type { Waiting } from "./outbox.js";

export interface Recorded extends Waiting {
  attributes: Attributes;
  timestamp: number;
  trace_id: string;
  span_id?: string;
}

/** The ids, the time and the attributes that every item has. */
const FIXED_SIZE = 500;

/** The scope to record in, unless nothing would be sent from there. */
export function recordingScope(given?: object): Scope | undefined {
  const scope = scopeIn(given) ?? currentScope();
  return scope.invocation.canSend() && !scope.mode?.isMuted ? scope : undefined;
}

export function record(scope: Scope, own: Attributes | undefined, textLength: number): Recorded {
  const { values, size } = new AttributeSet().setAll(own).inherit(scope);
  const trace = currentTrace(scope);
  const { trace_id, span_id } = trace.context;
  return {
    attributes: values,
    timestamp: now() / 1000,
    trace_id,
    // Without tracing there is no span to point at.
    span_id: (trace as { isSpan?: boolean }).isSpan ? span_id : undefined,
    size: FIXED_SIZE + size + textLength,
  };
}
