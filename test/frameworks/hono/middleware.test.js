import { describe, expect, test } from "vitest";
import { startIngest, titleOf } from "../../support/ingest.js";
import { startWorker } from "../../support/workerd.js";

const app = (options, exported) => `
  import { Hono } from "hono";
  import { HTTPException } from "hono/http-exception";
  import { captureMessage, setTag, withSentry } from "kinglet/cloudflare";
  import { sentry } from "kinglet/hono";
  const app = new Hono();
  app.use(sentry(${options}));
  app.use(async (c, next) => { setTag("path", c.req.path); await next(); });
  app.get("/users/:id", (c) => { throw new Error("user " + c.req.param("id")); });
  app.get("/missing", () => { throw new HTTPException(404, { message: "missing" }); });
  app.get("/invalid", () => { throw new SyntaxError("invalid"); });
  app.get("/upstream", () => { throw Object.assign(new Error("upstream"), { status: 404 }); });
  app.get("/rethrown", () => { throw new RangeError("rethrown"); });
  app.route("/shop", new Hono().onError((_, c) => c.text("shop", 503)).get("/:item", () => { throw new Error("mounted"); }));
  app.get("*", (c) => c.text(captureMessage("last") && "fine"));
  app.onError((error, c) => {
    if (error instanceof RangeError) throw error;
    return c.text("handled", error instanceof SyntaxError ? 400 : 500);
  });
  export default ${exported};`;

describe.each([
  ["alone", "app"],
  ["under withSentry", "withSentry(() => ({}), app)"],
])("%s", (_, exported) => {
  test("swallowed errors are reported once, by route, except 4xx", async () => {
    const ingest = await startIngest();
    const worker = await startWorker(ingest, app("", exported));
    const statuses = [];
    for (const path of [
      "/users/7",
      "/missing",
      "/invalid",
      "/upstream",
      "/rethrown",
      "/shop/hat",
      "/fine",
    ]) {
      statuses.push((await worker.fetch(path)).status);
    }
    expect(statuses).toEqual([500, 500, 400, 500, 500, 503, 200]);
    await expect
      .poll(() =>
        ingest
          .items()
          .map((event) => [titleOf(event), event.transaction, event.tags.path])
          .sort(),
      )
      .toEqual([
        ["last", "GET /*", "/fine"],
        ["mounted", "GET /shop/:item", "/shop/hat"],
        ["rethrown", "GET /rethrown", "/rethrown"],
        ["upstream", "GET /upstream", "/upstream"],
        ["user 7", "GET /users/:id", "/users/7"],
      ]);
  });

  test("shouldHandleError decides otherwise", async () => {
    const ingest = await startIngest();
    const worker = await startWorker(
      ingest,
      app("() => ({ shouldHandleError: (error) => error.message === 'missing' })", exported),
    );
    for (const path of ["/users/7", "/missing"]) await worker.text(path);
    expect((await ingest.take()).map(titleOf)).toEqual(["missing"]);
  });
});

test.for([
  "sentry(app, (env) => ({ release: 'r1' }))",
  "sentry({ release: 'r1' }, (scope) => scope.setTag('by', 'callback'))",
])("%s works, and onError can use c.get('sentry')", async (middleware) => {
  const ingest = await startIngest();
  const worker = await startWorker(
    ingest,
    `import { Hono } from "hono";
      import { getSentry, sentry } from "kinglet/hono";
      const app = new Hono();
      app.use(${middleware});
      app.get("/", () => { throw new Error("real"); });
      app.onError((error, c) => {
        c.get("sentry").setContext("order", { id: 7 });
        return c.text(getSentry(c).captureException(error), 500);
      });
      export default app;`,
  );
  const id = await worker.text();
  const [event] = await ingest.take();
  expect([titleOf(event), event.event_id, event.release, event.contexts.order]).toEqual([
    "real",
    id,
    "r1",
    { id: 7 },
  ]);
  expect(event.tags.by).toBe(middleware.includes("callback") ? "callback" : undefined);
});
