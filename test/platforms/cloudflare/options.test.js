import { describe, expect, test } from "vitest";
import { crumbsOf } from "../../support/ingest.js";
import { startScenario } from "../../support/scenario.js";
import { CONFIGURATIONS } from "../../support/workerd.js";

describe.for(CONFIGURATIONS)("with $title", (configuration) => {
  test("what is set at module scope applies to every invocation, and no request adds to it", async () => {
    const app = await startScenario(
      `Sentry.setTag("before", "yes");
      const kept = Sentry.getCurrentScope().setTag("scope", "yes");
      Sentry.addBreadcrumb({ message: "loaded" });
      Sentry.addBreadcrumb({ message: "private" });
      const options = () => ({ beforeBreadcrumb: (crumb) => (crumb.message === "private" ? null : crumb) });
      export class Unwrapped extends WorkerEntrypoint { leak() { Sentry.setUser({ id: "unwrapped" }); Sentry.getIsolationScope().setTag("leak", "yes"); } }
      const wrapped = Sentry.withSentry(options, { async fetch(request, env) {
        await env.UNWRAPPED.leak();
        kept.setTag("leak", "kept");
        Sentry.setTag(new URL(request.url).pathname.slice(1), "yes");
        fail(request.url.at(-1));
      } });
      export default { fetch: async (request, env, ctx) => (await env.UNWRAPPED.leak(), wrapped.fetch(request, env, ctx)) };
      Sentry.addEventProcessor((event) => ({ ...event, request: undefined }));`,
      {
        ...configuration,
        serviceBindings: { UNWRAPPED: { name: "app", entrypoint: "Unwrapped" } },
      },
    );
    for (const path of ["/a", "/b"]) await app.text(path);
    const { a, b } = await app.expectTitles("a", "b");
    expect([a.tags, b.tags]).toEqual([
      { before: "yes", scope: "yes", a: "yes" },
      { before: "yes", scope: "yes", b: "yes" },
    ]);
    expect([b.user, b.request, crumbsOf(b).map(({ message }) => message)]).toEqual([
      undefined,
      undefined,
      ["loaded"],
    ]);
  });

  test("an async options callback applies in full, and delays no handler", async () => {
    const app = await startScenario(
      `let hasResponded = false;
      const options = async (env) => {
        while (!hasResponded) await pause(5);
        return {
          dsn: env.LATE_DSN ?? env.SENTRY_DSN,
          initialScope: { tags: { initial: "yes", plan: "none" } },
          beforeSend: (event) => ({ ...event, logger: "hooked" }),
          beforeBreadcrumb: (crumb) => (crumb.message === "private" ? null : { ...crumb, message: crumb.message + "!" }),
        };
      };
      const wrapped = Sentry.withSentry(options, { fetch() {
        Sentry.setTag("plan", "pro");
        for (const message of ["public", "private"]) Sentry.addBreadcrumb({ message });
        const id = Sentry.captureMessage("early");
        Sentry.setTag("id", id);
        fail("thrown");
      } });
      export default { fetch(...args) { try { wrapped.fetch(...args); } catch { hasResponded = true; } return new Response("not delayed"); } };`,
      configuration,
    );
    expect(await app.text()).toBe("not delayed");
    const { early, thrown } = await app.expectTitles("early", "thrown");
    expect([early.logger, early.tags, crumbsOf(early).map(({ message }) => message)]).toEqual([
      "hooked",
      { initial: "yes", plan: "pro" },
      ["public!"],
    ]);
    expect(thrown).toMatchObject({
      tags: { id: early.event_id },
      request: { url: "https://shop.test/" },
    });
  });
});

test("every wrapper takes an async callback", async () => {
  const app = await startScenario(
    `import { Hono } from "hono";
    import { sentry } from "kinglet/hono";
    const options = async () => (await pause(20), { release: "late", integrations: [Sentry.cronTriggersIntegration()], shouldHandleError: (error) => error.message === "hono" });
    export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject { constructor(...args) { super(...args); fail("constructor"); } ping() {} });
    const hono = new Hono().use(sentry(options)).get("/:name", (c) => fail(c.req.param("name")));
    export default { ...Sentry.withSentry(options, { scheduled() {} }),
      fetch: async (request, env, ctx) => request.url.endsWith("/") ? new Response(await attempt(() => stubOf(env.ROOM).ping())) : hono.fetch(request, env, ctx) };`,
    { durableObjects: { ROOM: "Room" } },
  );
  for (const path of ["/", "/skipped", "/hono"]) await app.text(path);
  await (await app.miniflare.getWorker()).scheduled({ cron: "* * * * *" });
  const events = await app.expectTitles("constructor", "hono");
  expect(Object.values(events).map(({ release }) => release)).toEqual(["late", "late"]);
  expect((await app.ingest.take(2, "check_in")).map(({ status }) => status)).toEqual([
    "in_progress",
    "ok",
  ]);
});

test.each([
  ["rejects", `async () => fail("no secret")`, "the options callback threw"],
  ["hangs", "() => new Promise(() => {})", "the options callback took over"],
])("one that %s turns reporting off, and says so", async (_, callback, warning) => {
  const app = await startScenario(`export default Sentry.withSentry(${callback}, {
    fetch: async () => Response.json((await Sentry.getCurrentScope().captureMessage("m")).reason) });`);
  expect([await app.json(), app.ingest.requests]).toEqual(["disabled", []]);
  await expect.poll(() => app.logs.join()).toContain(warning);
});
