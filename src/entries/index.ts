export { createClient } from "../core/client/client.js";
export type { Client, ClientOptions } from "../core/client/types.js";
export { type CheckInDelivery, captureCheckIn } from "../features/monitors/check-in.js";
export { withMonitor } from "../features/monitors/run.js";
export * from "./shared/common.js";
