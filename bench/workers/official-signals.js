import { logger, metrics, startSpan, withSentry } from "@sentry/cloudflare";
import { emitSignals, tracesSampler } from "./application.js";

const sdk = { logger, metrics, startSpan };

export default withSentry((env) => ({ dsn: env.SENTRY_DSN, tracesSampler }), {
  fetch: (request) => emitSignals(request, sdk),
});
