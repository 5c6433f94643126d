// What `kinglet`, `kinglet/cloudflare` and `kinglet/serverless` all export.

export { extraErrorDataIntegration } from "../../features/integrations/extra-error-data.js";
export { limitRepeats } from "../../features/integrations/limit-repeats.js";
export { rewriteFramesIntegration } from "../../features/integrations/rewrite-frames.js";
export type { CheckIn, MonitorConfig } from "../../features/monitors/types.js";
export { envSecretsIntegration } from "../../features/redaction/env-secrets.js";
export { redactSecrets } from "../../features/redaction/redact-secrets.js";
export {
  type ScrubIntegrationOptions,
  type ScrubOptions,
  scrub,
  scrubIntegration,
} from "../../features/redaction/scrub.js";
export type { Integration } from "../../parts/options.js";
export type * from "./event-types.js";
