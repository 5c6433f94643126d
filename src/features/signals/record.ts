// What a log and a metric have in common.

import { type Scope, scopeIn } from "../../kernel/scope.js";
import { now } from "../../support/clock.js";
import { currentScope } from "../../wrapper/current.js";
import type { Attributes } from "../../wrapper/signal-options.js";
import { currentTrace } from "../../wrapper/trace.js";
import { AttributeSet, jsonBytes } from "./attributes.js";
import { ORDINARY, type Waiting } from "./kind.js";

/** @internal */
export interface Recorded<Prepared extends object> extends Waiting<Prepared> {
  attributes: Attributes;
  /** When and where it was made, as on the wire. */
  stamp: { timestamp: number; trace_id: string; span_id?: string };
}

/** The ids, the time and the attributes that every item has. */
const FIXED_SIZE = 500;

/** The scope to record in, unless nothing would be sent from there. */
export function recordingScope(given?: object): Scope | undefined {
  const scope = scopeIn(given) ?? currentScope();
  return scope.invocation.canSend() && !scope.mode?.isMuted ? scope : undefined;
}

export function record(scope: Scope, own: Attributes | undefined, text: unknown): Recorded<object> {
  const { byKey: values, byteSize } = new AttributeSet().setAll(own).inherit(scope);
  const trace = currentTrace(scope);
  const { trace_id, span_id } = trace.context;
  return {
    attributes: values,
    // Without tracing there is no span to point at.
    stamp: { timestamp: now() / 1000, trace_id, span_id: trace.isSpan ? span_id : undefined },
    byteSize: FIXED_SIZE + byteSize + jsonBytes(text),
    importance: ORDINARY,
  };
}
