// These integrations patch globals, so they are tested on workerd, each in an isolate of its own.

import { expect, test } from "vitest";
import { byTitle, crumbsOf, serve, startIngest, thrownIn, titleOf } from "../../support/ingest.js";
import { startWorker } from "../../support/workerd.js";

async function start(options, body) {
  const ingest = await startIngest();
  const source = `
    import * as Sentry from "kinglet/cloudflare";
    const other = Sentry.withSentry(() => ({}), { fetch: () => (console.error("not asked for"), Sentry.captureMessage("other")) });
    export default Sentry.withSentry(() => ({ ${options} }), { async fetch(request, env, ctx) { ${body} } });`;
  return { ingest, worker: await startWorker(ingest, source) };
}

test("console calls become scrubbed breadcrumbs, and still print", async () => {
  const { ingest, worker } = await start(
    `integrations: [Sentry.consoleIntegration({ levels: ["log", "warn", "error"] })], beforeBreadcrumb: (crumb) => (console.log("from hook"), crumb)`,
    `console.log("cart", { items: 2, password: "p" }); console.warn(new Error("odd")); console.debug("unlisted");
     other.fetch(request, env, { waitUntil: (promise) => ctx.waitUntil(promise) });
     throw new Error("boom");`,
  );
  await worker.text();
  const events = byTitle(await ingest.take(2));
  expect(crumbsOf(events.boom)).toMatchObject([
    { category: "console", level: "info", message: 'cart {"items":2,"password":"[Filtered]"}' },
    { level: "warning", message: "Error: odd" },
  ]);
  expect(crumbsOf(events.other)).toEqual([]);
  await expect.poll(() => worker.logs.join()).toContain("items: 2");
});

test("captureConsoleIntegration reports, and hooks that log start no loop", async () => {
  const { ingest, worker } = await start(
    `integrations: [Sentry.captureConsoleIntegration({ levels: ["error"] })], release: "a/b",
     beforeSend: async (event) => (await null, console.error("from hook"), event), onDelivery: () => console.error("from hook")`,
    `console.error("plain", 1); console.error("with", new TypeError("typed")); console.log("unlisted");
     return Response.json(await Sentry.flush() && await Sentry.flush());`,
  );
  expect(await worker.json()).toBe(true);
  const events = await ingest.take(2);
  expect(events.map((event) => [titleOf(event), event.level, event.logger]).sort()).toEqual([
    ["plain 1", "error", "console"],
    ["typed", "error", "console"],
  ]);
});

test("fetch calls become breadcrumbs, but never Kinglet's own", async () => {
  const seen = [];
  const origin = await serve((request, response) => {
    seen.push(request.headers);
    if (request.url === "/reset") response.socket.resetAndDestroy();
    else response.writeHead(404).end("gone");
  });
  const { ingest, worker } = await start(
    "integrations: [Sentry.fetchIntegration()]",
    `const response = await fetch(new Request("${origin}/a?token=t", { method: "PUT" }));
     await fetch(new URL("${origin}/reset")).catch(() => {});
     Sentry.captureMessage("first"); await Sentry.flush(); Sentry.captureMessage("second");
     return response;`,
  );
  expect(await worker.text()).toBe("gone");
  expect(crumbsOf(byTitle(await ingest.take(2)).second)).toMatchObject([
    {
      type: "http",
      category: "fetch",
      level: "warning",
      data: { method: "PUT", url: `${origin}/a?token=[Filtered]`, status_code: 404 },
    },
    { level: "error", data: { method: "GET", url: `${origin}/reset` } },
  ]);
  expect(seen[0]).not.toHaveProperty("sentry-trace");
});

test("a floating rejection is reported in its request's scope", async () => {
  const { ingest, worker } = await start(
    "integrations: [Sentry.unhandledRejectionIntegration()]",
    `Sentry.setTag("url", request.url); Promise.reject(new Error("floating")); await scheduler.wait(10); return new Response();`,
  );
  await worker.text("/a");
  await worker.text("/b");
  const events = await ingest.take(2);
  expect(events.map(({ tags }) => tags.url).sort()).toEqual([
    "https://shop.test/a",
    "https://shop.test/b",
  ]);
  expect(thrownIn(events[0]).mechanism).toMatchObject({
    type: "auto.faas.cloudflare.unhandled_rejection",
    handled: false,
  });
});

test("a global is patched once, and only for those who ask", async () => {
  const { worker } = await start(
    "",
    `const globals = () => [fetch, console.log, ReadableStream];
     const patch = () => { Sentry.withSentry(() => {}, {}); Sentry.fetchIntegration(); Sentry.consoleIntegration(); Sentry.captureConsoleIntegration(); return globals(); };
     const isNative = String(fetch).startsWith("function fetch");
     const [before, first, second] = [globals(), patch(), patch()];
     return Response.json([isNative, before.map((value, n) => value === first[n]), first.map((value, n) => value === second[n])]);`,
  );
  expect(await worker.json()).toEqual([true, [false, false, true], [true, true, true]]);
});
