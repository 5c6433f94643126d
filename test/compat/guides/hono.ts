import * as Sentry from "@sentry/cloudflare";
import { Hono } from "hono";
import { sentry } from "kinglet/hono";

const app = new Hono<{ Bindings: Env }>().get("/:page", () => {
  throw new Error("hono");
});

export default Sentry.withSentry(
  (env: Env) => ({ dsn: env.SENTRY_DSN, integrations: [Sentry.honoIntegration()] }),
  app,
);

app.onError((_, c) => c.text("Sorry", 500));

const other = new Hono<{ Bindings: Env }>();
other.use(sentry(other, (env: Env) => ({ dsn: env.SENTRY_DSN })));
other.onError((error, c) => c.text(c.get("sentry").captureException(error), 500));
