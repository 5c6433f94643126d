// The last gate. Every envelope passes it in `send`, whatever it holds and however it travels.

import type { Invocation } from "../../kernel/invocation.js";
import type { Sampling } from "../../kernel/trace.js";
import type { Envelope } from "../../kernel/transport/types.js";
import type { Integration } from "../options.js";

/**
 * An integration that has the last word on all that leaves.
 * @internal
 */
export interface Redactor extends Integration {
  redactEnvelope(envelope: Envelope, invocation: Invocation): Envelope;
  /** For the fields of `baggage`, and for any other texts that cannot wait for the gate. */
  redactTexts(texts: Sampling): Sampling;
  /** An undelivered error as a stored envelope, for a carrier that knows none of the secrets. */
  storeError(invocation: Invocation, error: unknown, eventId?: string): unknown;
}

export function redactorsOf({ options }: Invocation): Redactor[] {
  const integrations = (options.integrations ?? []) as Redactor[];
  return integrations.filter((each) => each.redactEnvelope);
}

export function passGate(envelope: Envelope, invocation: Invocation): Envelope {
  return redactorsOf(invocation).reduce(
    (rest, each) => each.redactEnvelope(rest, invocation),
    envelope,
  );
}

/** If that fails, none is left. */
export function redactTexts(texts: Sampling, invocation: Invocation): Sampling {
  return redactorsOf(invocation).reduce((rest, each) => each.redactTexts(rest), texts);
}
