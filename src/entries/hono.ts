export { type HonoOptions, sentry } from "../frameworks/hono/middleware.js";
