export {
  type TinyWrapperOptions as CloudflareOptions,
  withSentry,
} from "../../platforms/cloudflare/tiny.js";
export {
  addBreadcrumb,
  addEventProcessor,
  captureEvent,
  captureException,
  captureMessage,
  flush,
  setContext,
  setExtra,
  setExtras,
  setTag,
  setTags,
  setUser,
  withScope,
} from "../../wrapper/ambient.js";
export type * from "../shared/event-types.js";
