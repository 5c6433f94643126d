export { type HonoOptions, sentry } from "./middleware.js";
