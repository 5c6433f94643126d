import type { Carrier } from "../../../kernel/transport/types.js";
import { isSignal, store } from "../../../parts/transport/stored-envelope.js";
import { hasNodeCompatibility } from "../modules.js";
import { ENVELOPE_CHANNEL, publish } from "./channel.js";

/** Of the 256 KB that an invocation may pass to its tail, the rest is left for logs and the request. */
const CHANNEL_BYTES = 200_000;

/** Spans, logs and metrics leave room for an event of full size. */
const ERROR_BYTES = 100_000;

const bytesLeft = new WeakMap<object, number>();

/** For a producer's `handoff` option: passes envelopes to its Tail Worker, with no subrequest. */
export function tailHandoff(): Carrier {
  return async (envelope, invocation) => {
    const room = bytesLeft.get(invocation) ?? CHANNEL_BYTES;
    const [message, bytes] = store(envelope, isSignal(envelope) ? room - ERROR_BYTES : room);
    if (!hasNodeCompatibility()) {
      throw new Error("tailHandoff needs nodejs_compat, or a compatibility date from 2026-08-04");
    }
    // A client that outlives requests cannot tell where one invocation's share ends.
    if (invocation.isSingle) bytesLeft.set(invocation, room - bytes);
    await publish(ENVELOPE_CHANNEL, message);
  };
}
