import { describe, expect, test } from "vitest";
import { answer, byTitle, crumbsOf, startIngest, thrownIn, titleOf } from "../../support/ingest.js";
import { CONFIGURATIONS, startWorker } from "../../support/workerd.js";

const wrapped = (body, options = "") => `
  import * as Sentry from "kinglet/cloudflare";
  const shared = new Error("shared fault");
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  export default Sentry.withSentry((env) => ({ ${options} }), {
    async fetch(request, env, ctx) {
      const path = new URL(request.url).pathname;
      ${body}
    },
  });`;

describe.for(CONFIGURATIONS)("with $title", (configuration) => {
  const start = async (body, options) => {
    const ingest = await startIngest();
    return { ingest, worker: await startWorker(ingest, wrapped(body, options), configuration) };
  };

  test("a throw is reported as unhandled, and rethrown", async () => {
    const { ingest, worker } = await start(`
      Sentry.setTag("plan", "pro");
      Sentry.setUser({ id: "7" });
      Sentry.addBreadcrumb({ message: "cart loaded" });
      function charge() { throw new TypeError("declined"); }
      charge();`);
    const response = await worker.fetch("/pay?token=t", {
      headers: { "cf-ray": "8f-AMS", cookie: "a=b" },
      cf: { colo: "AMS" },
    });
    expect([response.status, await response.text()]).toEqual([
      500,
      expect.stringContaining("declined"),
    ]);
    const [event] = await ingest.take();
    expect(event).toMatchObject({
      tags: { plan: "pro" },
      user: { id: "7" },
      request: { method: "GET", url: "https://shop.test/pay?token=[Filtered]" },
      contexts: { cloudflare: { colo: "AMS", ray_id: "8f-AMS" }, runtime: { name: "cloudflare" } },
    });
    expect(event.transaction).toBeUndefined();
    expect(event.request.headers.cookie).toBeUndefined();
    expect(crumbsOf(event)).toMatchObject([{ message: "cart loaded" }]);
    expect(thrownIn(event)).toMatchObject({
      type: "TypeError",
      mechanism: { type: "auto.http.cloudflare", handled: false },
    });
    expect(thrownIn(event).stacktrace.frames.at(-1)).toMatchObject({
      function: "charge",
      in_app: true,
    });
  });

  test("200 concurrent requests cross no scope", async () => {
    const { ingest, worker } = await start(
      `
      Sentry.setTag("path", path);
      await pause(path.slice(1) % 17);
      Sentry.setUser({ id: path });
      Sentry.addBreadcrumb({ message: path });
      await pause(path.slice(1) % 7);
      throw new Error(path);`,
      "sendTimeoutMs: 20000",
    );
    await Promise.all(Array.from({ length: 200 }, (_, n) => worker.text(`/${n}`)));
    const events = await ingest.take(200);
    expect(new Set(events.map(titleOf)).size).toBe(200);
    for (const event of events) {
      const seen = [
        event.tags.path,
        event.user.id,
        ...crumbsOf(event).map(({ message }) => message),
        new URL(event.request.url).pathname,
      ];
      expect(seen).toEqual(Array(4).fill(titleOf(event)));
    }
  });

  test("captures after the response, inside a streamed body and of waitUntil rejections arrive", async () => {
    const { ingest, worker } = await start(`
      Sentry.setTag("path", path);
      ctx.waitUntil(pause(30).then(() => Sentry.captureMessage("late " + path)));
      ctx.waitUntil(pause(40).then(() => { throw new Error("rejected " + path); }));
      let pulls = 0;
      return new Response(new ReadableStream({
        pull(controller) {
          controller.enqueue(new TextEncoder().encode(String(++pulls)));
          if (pulls < 3) return pause(5);
          Sentry.captureMessage("streamed " + path);
          controller.close();
        },
      }, { highWaterMark: 0 }));`);
    expect(await Promise.all([worker.text("/a"), worker.text("/b")])).toEqual(["123", "123"]);
    const events = await ingest.take(6);
    expect(events.map((event) => `${titleOf(event)} ${event.tags.path}`).sort()).toEqual([
      "late /a /a",
      "late /b /b",
      "rejected /a /a",
      "rejected /b /b",
      "streamed /a /a",
      "streamed /b /b",
    ]);
    expect(thrownIn(byTitle(events)["rejected /a"]).mechanism).toMatchObject({
      type: "auto.faas.cloudflare.wait_until",
      handled: false,
    });
  });

  test("an error that is captured and rethrown is one event in each of five requests", async () => {
    const { ingest, worker } = await start(`
      if (path === "/last") throw "last";
      try { throw shared; } catch (error) { Sentry.captureException(error); throw error; }`);
    for (let n = 0; n < 5; n++) await worker.text();
    await worker.text("/last");
    await expect
      .poll(() => ingest.items().map(titleOf).sort())
      .toEqual(["last", ...Array(5).fill("shared fault")]);
  });
});

describe("when ingest is in trouble, the response does not wait", () => {
  const source = wrapped(
    `if (path === "/deliveries") return Response.json(globalThis.deliveries ?? []);
     return new Response(Sentry.captureException(new Error(path)));`,
    `sendTimeoutMs: +(env.TIMEOUT ?? 2000),
     onDelivery: ({ status, reason, statusCode }) => (globalThis.deliveries ??= []).push([status, reason, statusCode].join(" ").trim())`,
  );

  test.each([
    ["resets once", [answer.reset], ["sent", "sent"], 3],
    ["keeps resetting", Array(3).fill(answer.reset), ["failed network_error", "sent"], 4],
    ["stalls", [answer.stall], ["failed network_error", "sent"], 2],
    ["answers 413", [answer.status(413)], ["failed send_error 413", "sent"], 2],
    ["answers 503", [answer.status(503)], ["failed send_error 503", "sent"], 2],
    [
      "answers 429",
      [answer.status(429)],
      ["dropped ratelimit_backoff 429", "dropped ratelimit_backoff"],
      1,
    ],
  ])("it %s", async (_, script, deliveries, requests) => {
    const ingest = await startIngest(...script);
    const worker = await startWorker(ingest, source);
    for (const count of [1, 2]) {
      expect(await worker.text(`/${count}`)).toMatch(/^[\da-f]{32}$/);
      await expect.poll(() => worker.json("/deliveries")).toEqual(deliveries.slice(0, count));
    }
    expect(ingest.requests).toHaveLength(requests);
  });

  test("it has not answered yet", async () => {
    const ingest = await startIngest(answer.stall);
    const worker = await startWorker(ingest, source, { bindings: { TIMEOUT: "25000" } });
    await worker.text();
    await expect.poll(() => ingest.requests).toHaveLength(1);
    expect(await worker.json("/deliveries")).toEqual([]);
  });
});

test.each([
  [
    "the callback",
    `release: "own", environment: "test"`,
    { SENTRY_RELEASE: "var", SENTRY_ENVIRONMENT: "var" },
    "own",
    "test",
  ],
  [
    "variables",
    "release: undefined",
    { SENTRY_RELEASE: "r1", SENTRY_ENVIRONMENT: "staging" },
    "r1",
    "staging",
  ],
  ["version metadata", "", {}, expect.stringMatching(/^[\da-f-]{36}$/), "production"],
])("the release comes from %s", async (_, options, bindings, release, environment) => {
  const ingest = await startIngest();
  const worker = await startWorker(ingest, wrapped("throw shared", options), {
    bindings,
    versionMetadata: "CF_VERSION_METADATA",
  });
  await worker.text();
  expect(await ingest.take()).toMatchObject([{ release, environment }]);
});

test("an options callback that throws turns reporting off and leaves the Worker running", async () => {
  const ingest = await startIngest();
  const worker = await startWorker(
    ingest,
    wrapped("return Response.json(Sentry.isEnabled())", "dsn: env.MISSING.dsn"),
  );
  expect(await worker.json()).toBe(false);
  await expect.poll(() => worker.logs.join()).toContain("the options callback threw");
});

test("ambient calls at module scope never throw, and say once why nothing was sent", async () => {
  const ingest = await startIngest();
  const source = `${wrapped("console.log('handled'); return Response.json(results)")}
    Sentry.setTag("a", "b");
    Sentry.captureException(shared);
    Sentry.captureCheckIn({ monitorSlug: "m", status: "ok" });
    const results = [Sentry.withScope(() => 1), Sentry.withMonitor("m", () => 2), Sentry.isEnabled(), Sentry.getTraceData(), await Sentry.flush(5)];`;
  const worker = await startWorker(ingest, source);
  expect((await worker.json()).slice(0, 4)).toEqual([1, 2, false, {}]);
  await expect.poll(() => worker.logs.join()).toContain("handled");
  expect(worker.logs.join().match(/outside a wrapped handler/g)).toHaveLength(1);
  expect(ingest.requests).toEqual([]);
});

test("the core entry needs no flag at an old date, and may be created at module scope", async () => {
  const ingest = await startIngest();
  const source = `
    import { createClient } from "kinglet";
    const shared = createClient({ dsn: "${ingest.dsn}" });
    const tooEarly = shared.captureMessage("too early");
    export default {
      async fetch(request, env, ctx) {
        ctx.waitUntil(shared.captureException(new Error("shared")));
        createClient({ dsn: env.SENTRY_DSN, request, context: ctx }).captureException(new Error("own"), { extra: { env } });
        return new Response((await tooEarly).status);
      },
    };`;
  const worker = await startWorker(ingest, source, {
    compatibilityDate: "2021-11-03",
    serviceBindings: { SELF: "app" },
  });
  expect(await worker.text()).toBe("failed");
  const events = byTitle(await ingest.take(2));
  expect(events.own).toMatchObject({
    request: { url: "https://shop.test/" },
    extra: { env: { SELF: {} } },
  });
  expect(events.shared.request).toBeUndefined();
});
