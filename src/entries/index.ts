export type { Client } from "../core/client/api.js";
export { createClient } from "../core/client/client.js";
export type { ClientOptions } from "../core/client/options.js";
export { type CheckInDelivery, captureCheckIn } from "../features/monitors/check-in.js";
export { withMonitor } from "../features/monitors/run.js";
export * from "./shared/common.js";
