export { createQueueConsumer, type QueueConsumerOptions } from "./consumer.js";
export { queueFallback } from "./fallback.js";
