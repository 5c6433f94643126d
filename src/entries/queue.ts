export {
  createQueueConsumer,
  type QueueConsumerOptions,
} from "../platforms/cloudflare/queue/consumer.js";
export { queueFallback } from "../platforms/cloudflare/queue/fallback.js";
