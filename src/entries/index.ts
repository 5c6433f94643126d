export { type CheckInDelivery, captureCheckIn } from "../features/monitors/check-in.js";
export { withMonitor } from "../features/monitors/run.js";
export type { Client } from "../kernel/api.js";
export type { ClientOptions } from "../parts/options.js";
export { createClient } from "../presets/full.js";
export * from "./shared/common.js";
