// What `kinglet/cloudflare` and `kinglet/serverless` both export.

export * from "../context/ambient.js";
export { captureFeedback, type Feedback } from "../context/feedback.js";
export type { AmbientIntegration } from "../context/invoke.js";
export { captureCheckIn, withMonitor } from "../context/monitors.js";
export { getTraceData, type TraceData } from "../context/trace-data.js";
export { captureConsoleIntegration } from "../integrations/capture-console.js";
export { consoleIntegration } from "../integrations/console.js";
export { fetchIntegration } from "../integrations/fetch.js";
export * from "./common.js";
