import { wrapRequestHandler } from "@sentry/cloudflare";

export default {
  fetch: (request, env, context) =>
    wrapRequestHandler({ options: { dsn: env.SENTRY_DSN }, request, context }, async () => {
      throw new Error("request-handler");
    }),
} satisfies ExportedHandler<Env>;
