export {
  createClient,
  type TinyClient as Client,
  type TinyOptions as ClientOptions,
} from "../../presets/tiny.js";
export type * from "../shared/event-types.js";
