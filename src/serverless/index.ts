export * from "../exports/ambient.js";
export {
  type Drain,
  type GuardConfig,
  guardPresets,
  type HandlerConfig,
  validateGuardConfig,
} from "./config.js";
export { withTelemetryGuard } from "./guard.js";
export { init, type ServerlessOptions } from "./init.js";
export { captureRequestError } from "./next.js";
export { getAbortSignal } from "./supervise.js";
export { wrapHandler } from "./wrap-handler.js";
