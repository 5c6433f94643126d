// What `withSentry` does in every preset, on workerd.

import { describe, expect, test } from "vitest";
import { answer, crumbsOf, thrownIn, titleOf } from "../support/ingest.js";
import { startScenario } from "../support/scenario.js";
import { CONFIGURATIONS } from "../support/workerd.js";

const CASES = ["kinglet/cloudflare", "kinglet/tiny/cloudflare"].flatMap((entry) =>
  CONFIGURATIONS.map((configuration) => ({ entry, ...configuration })),
);

describe.each(CASES)("$entry with $title", (settings) => {
  const start = (handlers, options = "() => ({})", ...script) =>
    startScenario(
      `export default Sentry.withSentry(${options}, { ${handlers} });`,
      settings,
      ...script,
    );

  test("a throw is reported with its request, without Kinglet's frames, and rethrown", async () => {
    const app = await start('async fetch() { fail("boom"); }', undefined, answer.after(200));
    const response = await app.fetch("/pay?token=Zq7madeUp9Xw", { headers: { cookie: "a=b" } });
    expect([response.status, await response.text()]).toEqual([500, expect.stringMatching("boom")]);
    const { boom } = await app.expectTitles("boom");
    expect(boom.request.url).toBe("https://shop.test/pay?token=[Filtered]");
    expect(boom.request.headers).not.toHaveProperty("cookie");
    expect(boom.contexts).toMatchObject({
      runtime: { name: "cloudflare" },
      cloudflare: { handler: "fetch" },
    });
    const { mechanism, stacktrace } = thrownIn(boom);
    expect(mechanism).toMatchObject({ type: "auto.http.cloudflare", handled: false });
    expect(stacktrace.frames.map((frame) => frame.function)).toEqual(["Object.fetch", "fail"]);
  });

  test("a cron run and a queue batch fail, and are reported under their names", async () => {
    const app = await start('scheduled() { fail("cron"); }, async queue() { fail("batch"); }');
    const worker = await app.miniflare.getWorker();
    const message = { id: "1", timestamp: new Date(), body: 1, attempts: 1 };
    expect(await worker.scheduled({ cron: "0 * * * *" })).toMatchObject({ outcome: "exception" });
    expect(await worker.queue("orders", [message])).toMatchObject({ outcome: "exception" });
    const { cron, batch } = await app.expectTitles("cron", "batch");
    expect([cron.transaction, batch.transaction]).toEqual(["scheduled 0 * * * *", "queue orders"]);
    expect(thrownIn(batch).mechanism.type).toBe("auto.faas.cloudflare.queue");
  });

  test("what email, tail and trace throw is reported, and rethrown", async () => {
    const app = await startScenario(
      `const worker = Sentry.withSentry(() => ({}), {
        email: () => fail("email"), tail: () => fail("tail"), trace: () => fail("trace"),
      });
      export default { fetch: async ({ url }, env, ctx) =>
        new Response(await attempt(() => worker[url.split("/").at(-1)]([], env, ctx))) };`,
      settings,
    );
    const names = ["email", "tail", "trace"];
    for (const name of names) expect(await app.text(`/${name}`)).toBe(name);
    const events = await app.expectTitles(...names);
    expect(names.map((name) => events[name].transaction)).toEqual(names);
  });

  test("a rejection in waitUntil is reported in its scope, and a rethrown capture once", async () => {
    const app = await start(`async fetch(request, env, ctx) {
      Sentry.withScope((scope) => {
        scope.setTag("job", "mail");
        ctx.waitUntil(pause(20).then(() => fail("late")));
      });
      try { fail("twice"); } catch (error) { Sentry.captureException(error); throw error; }
    }`);
    await app.text();
    const { late, twice } = await app.expectTitles("late", "twice");
    expect([late.tags.job, twice.tags.job]).toEqual(["mail", undefined]);
    expect(thrownIn(late).mechanism.type).toBe("auto.faas.cloudflare.wait_until");
  });

  test("concurrent requests cross no scope, and each has what module scope set", async () => {
    const app = await startScenario(
      `Sentry.setTag("app", "shop");
      Sentry.addBreadcrumb({ message: "loaded" });
      const beforeBreadcrumb = (crumb) => ({ ...crumb, category: "seen" });
      export default Sentry.withSentry(() => ({ beforeBreadcrumb }), { async fetch({ url }) {
        const id = new URL(url).pathname.slice(1);
        Sentry.setUser({ id });
        await pause(id % 7);
        Sentry.addBreadcrumb({ message: id });
        Sentry.captureMessage(id);
        return new Response();
      } });`,
      settings,
    );
    const ids = Array.from({ length: 40 }, (_, id) => `${id}`);
    await Promise.all(ids.map((id) => app.text(`/${id}`)));
    for (const event of Object.values(await app.expectTitles(...ids))) {
      const id = titleOf(event);
      expect([event.user, event.tags]).toEqual([{ id }, { app: "shop" }]);
      expect(crumbsOf(event)).toMatchObject([
        { message: "loaded", category: "seen" },
        { message: id, category: "seen" },
      ]);
    }
  });

  test("an options callback that uses the scope runs once, and what it sets stays", async () => {
    const app = await start(
      'fetch() { Sentry.captureMessage("m"); return Response.json(globalThis.calls); }',
      `() => {
        globalThis.calls = (globalThis.calls ?? 0) + 1;
        Sentry.setTag("from", "options");
        Sentry.setContext("build", { id: 7 });
        return {};
      }`,
    );
    expect(await app.json()).toBe(1);
    const { m } = await app.expectTitles("m");
    expect(m).toMatchObject({ tags: { from: "options" }, contexts: { build: { id: 7 } } });
  });

  test.for([5, 30])(
    "breadcrumbs from before the options count to their limit of %i",
    async (limit) => {
      const app = await start(
        'fetch() { Sentry.addBreadcrumb({ message: "40" }); Sentry.captureMessage("m"); return new Response(); }',
        `() => {
        for (let n = 0; n < 40; n++) Sentry.addBreadcrumb({ message: String(n) });
        return { maxBreadcrumbs: ${limit} };
      }`,
      );
      await app.text();
      const { m } = await app.expectTitles("m");
      expect(crumbsOf(m).map(({ message }) => Number(message))).toEqual(
        [...Array(41).keys()].slice(-limit),
      );
    },
  );

  test("an options callback that throws turns reporting off, and says so", async () => {
    const app = await start(
      'async fetch() { Sentry.captureMessage("m"); await Sentry.flush(); return new Response("ok"); }',
      '() => fail("no options")',
    );
    expect([await app.text(), app.ingest.requests]).toEqual(["ok", []]);
    await expect.poll(() => app.logs.join()).toContain("the options callback threw");
  });

  test("the error that ends a request has room after a flood", async () => {
    const app = await start(
      'fetch() { for (let n = 0; n < 9; n++) Sentry.captureMessage("m"); fail("last"); }',
      "() => ({ maxEventsPerInvocation: 2 })",
    );
    await app.text();
    await app.expectTitles("m", "m", "last");
  });

  test("a handler keeps its `this`, its arguments and its plain result", async () => {
    const app = await start(`greeting: "hello",
      fetch(request, env, ctx) {
        const { waitUntil } = ctx;
        return Response.json([this.greeting, typeof env.SENTRY_DSN, waitUntil.call(ctx, pause(1))]);
      }`);
    expect(await app.json()).toEqual(["hello", "string", null]);
  });

  test("a subclass in place of the global Request does not hide the request", async () => {
    const app = await startScenario(
      `globalThis.Request = class extends Request {};
      export default Sentry.withSentry(() => ({}), { fetch: () => fail("boom") });`,
      settings,
    );
    await app.text("/cart");
    const { boom } = await app.expectTitles("boom");
    expect(boom.request.url).toBe("https://shop.test/cart");
  });
});
