import type { Carrier } from "../../../kernel/transport/types.js";
import { type StoredEnvelope, store } from "../../../parts/transport/stored-envelope.js";

/** A Queue producer binding. */
export interface QueueBinding {
  send(message: StoredEnvelope, options: { contentType: "v8" }): Promise<unknown>;
}

/** A Queue message may take 128,000 bytes, some of which the platform uses itself. */
const MESSAGE_BYTES = 127_000;

/** For the `fallback` option: puts what ingest could not take on a Cloudflare Queue. */
export function queueFallback(queue: QueueBinding): Carrier {
  return async (envelope) => {
    if (!queue) throw new TypeError("queueFallback was given no Queue: check the binding's name");
    const [message] = store(envelope, MESSAGE_BYTES);
    await queue.send(message, { contentType: "v8" });
  };
}
