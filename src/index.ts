export { createClient } from "./client/client.js";
export type { Client, ClientOptions } from "./client/types.js";
export * from "./exports/common.js";
export { type CheckInDelivery, captureCheckIn } from "./monitors/check-in.js";
export { withMonitor } from "./monitors/run.js";
