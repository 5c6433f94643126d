export {
  dedupeIntegration,
  extraErrorDataIntegration,
  linkedErrorsIntegration,
  zodErrorsIntegration,
} from "../../compat/integrations.js";
export {
  requestDataIntegration,
  sessionTimingIntegration,
  Toucan,
  type ToucanOptions as Options,
} from "../../compat/toucan.js";
export type { RequestDataOptions } from "../../core/event/collection.js";
export { rewriteFramesIntegration } from "../../features/integrations/rewrite-frames.js";
