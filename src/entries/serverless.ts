export { flush } from "../platforms/serverless/background.js";
export {
  type Drain,
  type GuardConfig,
  guardPresets,
  type HandlerConfig,
  validateGuardConfig,
} from "../platforms/serverless/config.js";
export { withTelemetryGuard } from "../platforms/serverless/guard.js";
export { init, type ServerlessOptions } from "../platforms/serverless/init.js";
export { captureRequestError } from "../platforms/serverless/next/request-error.js";
export { wrapRequestHandler } from "../platforms/serverless/request-handler.js";
export { getAbortSignal } from "../platforms/serverless/supervise.js";
export { tracingIntegration } from "../platforms/serverless/tracing.js";
export { wrapHandler } from "../platforms/serverless/wrap-handler.js";
export * from "./shared/ambient.js";
