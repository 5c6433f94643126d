import { logger, metrics, startSpan, tracingIntegration, withSentry } from "kinglet/cloudflare";
import { emitSignals, tracesSampler } from "./application.js";

const sdk = { logger, metrics, startSpan };
const options = (env) => ({
  dsn: env.SENTRY_DSN,
  tracesSampler,
  integrations: [tracingIntegration()],
});

export default withSentry(options, { fetch: (request) => emitSignals(request, sdk) });
