import * as Sentry from "@sentry/cloudflare";

export default Sentry.withSentry(
  (env: Env) => ({
    dsn: env.SENTRY_DSN,
    release: env.CF_VERSION_METADATA.id,
    sendDefaultPii: true,
    dataCollection: { userInfo: false, httpBodies: [] },
    enableLogs: true,
    tracesSampleRate: 1.0,
    integrations: [Sentry.consoleLoggingIntegration({ levels: ["log", "warn", "error"] })],
  }),
  {
    async fetch(request, env) {
      const database = Sentry.instrumentD1WithSentry(env.DB);
      Sentry.logger.info("Request from", { colo: request.cf?.colo });
      await Sentry.startSpan({ op: "test", name: "My first span" }, async (span: Sentry.Span) => {
        span.setAttribute(Sentry.SEMANTIC_ATTRIBUTE_SENTRY_ORIGIN, "manual");
        Sentry.setMeasurement(
          "rows",
          (await database.prepare("select 1").all()).results.length,
          "none",
        );
      });
      throw new Error("quick-start");
    },
  } satisfies ExportedHandler<Env>,
);
