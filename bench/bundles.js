// The smallest real use of each entry, as Wrangler builds it.

import { gzipSync } from "node:zlib";
import { buildWithWrangler } from "./support/wrangler.js";

const explicit = (imported, create) => `
  import ${imported};
  export default { fetch(request, env, context) { ${create}({ dsn: env.DSN, request, context }).captureException(request); } };`;

const wrapped = (from) => `
  import { addBreadcrumb, captureException, setTag, withSentry } from "${from}";
  export default withSentry((env) => ({ dsn: env.DSN }), { fetch(request) { setTag("a", "b"); addBreadcrumb({}); captureException(request); } });`;

const withSignals = (from, integration) => `
  import * as Sentry from "${from}";
  export default Sentry.withSentry((env) => ({ dsn: env.DSN, tracesSampleRate: 1, ${integration} }), { fetch(request) {
    Sentry.setTag("a", "b"); Sentry.addBreadcrumb({}); Sentry.captureException(request);
    Sentry.startSpan({ name: "a" }, () => Sentry.logger.info("b")); Sentry.metrics.count("c");
  } });`;

export const ENTRIES = {
  tinyClient: explicit('{ createClient } from "kinglet/tiny"', "createClient"),
  tinyWithSentry: wrapped("kinglet/tiny/cloudflare"),
  createClient: explicit('{ createClient } from "kinglet"', "createClient"),
  withSentry: wrapped("kinglet/cloudflare"),
  signals: withSignals("kinglet/cloudflare", "integrations: [Sentry.tracingIntegration()]"),
  compat: withSignals("kinglet/compat/cloudflare", ""),
  hono: 'import { sentry } from "kinglet/hono"; export default { fetch: sentry() };',
  serverless: `
    import { init, withTelemetryGuard, wrapHandler } from "kinglet/serverless";
    init(); export default { fetch: wrapHandler(() => withTelemetryGuard("job", () => {})) };`,
  tail: 'import { createTailWorker } from "kinglet/tail"; export default createTailWorker((env) => ({ dsn: env.DSN }));',
  queue:
    'import { createQueueConsumer, queueFallback } from "kinglet/queue"; export default { ...createQueueConsumer(), queueFallback };',
};

export const PEERS = {
  official: wrapped("@sentry/cloudflare"),
  toucan: explicit('{ Toucan } from "toucan-js"', "new Toucan"),
};

const BARE = "export default { fetch() {} };";

/** The gzipped bytes that each source adds to a bare Worker, by name. */
export async function measureSizes(sources, dir = ".tmp/size") {
  const sizeOf = async (name, source) =>
    gzipSync(await buildWithWrangler(`${dir}/${name}`, source), { level: 9 }).length;
  const bare = await sizeOf("bare", BARE);
  const sizes = {};
  for (const [name, source] of Object.entries(sources))
    sizes[name] = (await sizeOf(name, source)) - bare;
  return sizes;
}
