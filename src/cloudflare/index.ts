export * from "../exports/ambient.js";
export { type CronTriggersOptions, cronTriggersIntegration } from "./cron-triggers.js";
export { instrumentDurableObjectWithSentry } from "./durable-object.js";
export type { CloudflareOptions } from "./options.js";
export { sentryPagesPlugin } from "./pages.js";
export { unhandledRejectionIntegration } from "./unhandled-rejections.js";
export { withSentry } from "./with-sentry.js";
export { instrumentWorkflowWithSentry } from "./workflow.js";
