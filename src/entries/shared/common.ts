// What `kinglet`, `kinglet/cloudflare` and `kinglet/serverless` all export.

export type {
  BreadcrumbHint,
  CaptureContext,
  CaptureHint,
  Scope,
  ScopeContext,
} from "../../core/client/api.js";
export type { Integration } from "../../core/client/options.js";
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
} from "../../core/event/types.js";
export type { Delivery, DeliveryReason } from "../../core/transport/types.js";
export { extraErrorDataIntegration } from "../../features/integrations/extra-error-data.js";
export { limitRepeats } from "../../features/integrations/limit-repeats.js";
export { rewriteFramesIntegration } from "../../features/integrations/rewrite-frames.js";
export type { CheckIn, MonitorConfig } from "../../features/monitors/types.js";
export { envSecretsIntegration } from "../../features/redaction/env-secrets.js";
export { redactSecrets } from "../../features/redaction/redact-secrets.js";
export { type ScrubOptions, scrub } from "../../features/redaction/scrub.js";
