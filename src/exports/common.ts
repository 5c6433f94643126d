// What `kinglet`, `kinglet/cloudflare` and `kinglet/serverless` all export.

export type {
  BreadcrumbHint,
  CaptureContext,
  CaptureHint,
  Integration,
  Scope,
  ScopeContext,
} from "../client/types.js";
export type {
  Attachment,
  Breadcrumb,
  Event,
  Event as ErrorEvent,
  EventHint,
  EventProcessor,
  Exception,
  SeverityLevel,
  StackFrame,
  User,
} from "../event/types.js";
export { extraErrorDataIntegration } from "../integrations/extra-error-data.js";
export { limitRepeats } from "../integrations/limit-repeats.js";
export { rewriteFramesIntegration } from "../integrations/rewrite-frames.js";
export type { CheckIn, MonitorConfig } from "../monitors/types.js";
export { redactSecrets } from "../privacy/redact-secrets.js";
export { type ScrubOptions, scrub } from "../privacy/scrub.js";
export type { Delivery, DeliveryReason } from "../transport/types.js";
