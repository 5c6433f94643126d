import { Hono } from "hono";
import { setUser } from "kinglet/cloudflare";
import { sentry } from "kinglet/hono";

interface Env {
  SENTRY_DSN: string;
}

const app = new Hono<{ Bindings: Env }>();

app.use(sentry((env: Env) => ({ dsn: env.SENTRY_DSN })));

app.get("/users/:id", (c) => {
  setUser({ id: c.req.param("id") });
  throw new Error("The profile store is down");
});

app.onError((_, c) => c.text("Something went wrong", 500));

export default app;
