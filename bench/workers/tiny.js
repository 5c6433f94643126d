import {
  addBreadcrumb,
  captureException,
  setTag,
  setUser,
  withSentry,
} from "kinglet/tiny/cloudflare";
import { handle } from "./application.js";

const sdk = { addBreadcrumb, captureException, setTag, setUser };

export default withSentry((env) => ({ dsn: env.SENTRY_DSN }), {
  fetch: (request) => handle(request, sdk),
});
