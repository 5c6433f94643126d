// What the tiny preset lacks is a type error.

import * as Full from "kinglet/cloudflare";
import { createClient } from "kinglet/tiny";
import * as Sentry from "kinglet/tiny/cloudflare";

interface Env {
  DSN: string;
}

const options = (env: Env): Sentry.CloudflareOptions => ({ dsn: env.DSN, sampleRate: 1 });
const handler: ExportedHandler<Env> = { fetch: () => new Response(Sentry.captureMessage("m")) };

export default Sentry.withSentry(options, handler) satisfies ExportedHandler<Env>;
export const movedUp = Full.withSentry(options, handler);

// @ts-expect-error: no tracing
Sentry.withSentry(() => ({ dsn: "", tracesSampleRate: 1 }), handler);
// @ts-expect-error: no async options
Sentry.withSentry(async () => ({ dsn: "" }), handler);
// @ts-expect-error: no classes
Sentry.withSentry(options, class {});
// @ts-expect-error: no filters
createClient({ ignoreErrors: ["a"] });
// @ts-expect-error: no attachments
createClient().addAttachment({ filename: "a", data: "a" });
