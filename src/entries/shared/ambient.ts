// What `kinglet/cloudflare` and `kinglet/serverless` both export.

export { captureFeedback, type Feedback } from "../../features/feedback.js";
export { captureConsoleIntegration } from "../../features/integrations/capture-console.js";
export { consoleIntegration } from "../../features/integrations/console.js";
export { fetchIntegration } from "../../features/integrations/fetch.js";
export { captureCheckIn, withMonitor } from "../../features/monitors/ambient.js";
export * from "../../invocation/ambient.js";
export { getTraceData, type TraceData } from "../../invocation/trace-data.js";
export type { AmbientIntegration } from "../../invocation/types.js";
export * from "./common.js";
