// Items arrive on workerd however long an invocation lives.

import { expect, test } from "vitest";
import { watchHeap } from "../../../bench/support/heap.js";
import { lossesOf, valuesOf } from "../../support/ingest.js";
import { startScenario, startTraced } from "../../support/scenario.js";
import { LIFETIMES, numbered } from "./lifetimes.js";

const bodiesOf = (ingest) => ingest.entries("log").map(({ body }) => body);

test.for(Object.entries(LIFETIMES))(
  "all logs of %s arrive, in few envelopes",
  async ([, lifetime]) => {
    const app = await lifetime.start("kinglet/cloudflare");
    await expect.poll(() => bodiesOf(app.ingest).sort()).toEqual(numbered(lifetime.logs).sort());
    expect(app.ingest.items("log").length).toBeLessThanOrEqual(lifetime.envelopes);
    expect(app.logs.join()).not.toContain("[kinglet]");
  },
);

test("the root span leaves though background work never ends", async () => {
  const app = await startTraced("ctx.waitUntil(pause(25_000));");
  await app.text();
  expect((await app.ingest.take(1, "transaction"))[0].transaction).toMatch(/^GET/);
});

test("no timer is left once the items have gone, and a healthy call sets none", async () => {
  const app = await startScenario(
    `const timers = new Set();
    let started = 0;
    const { setTimeout: set, clearTimeout: clear } = globalThis;
    globalThis.setTimeout = (run, ms) => { const timer = set(() => (timers.delete(timer), run()), ms); started++; timers.add(timer); return timer; };
    globalThis.clearTimeout = (timer) => (timers.delete(timer), clear(timer));
    export const Room = Sentry.instrumentDurableObjectWithSentry(() => ({}), class extends DurableObject {
      work() { Sentry.logger.info("now"); scheduler.wait(20).then(() => Sentry.logger.info("late")); }
      state() { return { started, left: timers.size }; }
    });
    export default { async fetch({ url }, env) {
      if (url.endsWith("/work")) await stubOf(env.ROOM).work();
      return Response.json({ ...(await stubOf(env.ROOM).state()) });
    } };`,
    { durableObjects: { ROOM: "Room" } },
  );
  expect(await app.json()).toEqual({ started: 0, left: 0 });
  await app.text("/work");
  await app.ingest.take(2, "log");
  await expect.poll(async () => (await app.json()).left).toBe(0);
});

test("where the cap bites, error logs and the root are the last to go, and the rest is counted", async () => {
  const app = await startTraced(
    `if (path === "/last") return new Response(Sentry.captureMessage("last"));
    for (let n = 0; n < 9000; n++) startSpan({ name: "s" }, () => logger.info("l"));
    logger.error("gave up");`,
    'maxSignalEnvelopes: 6, tracesSampler: ({ name }) => name !== "GET /last"',
  );
  await app.text();
  await expect.poll(() => app.ingest.requests).toHaveLength(6);
  await app.text("/last");
  await app.ingest.take();
  const transactions = app.ingest.items("transaction");
  const losses = lossesOf(app.ingest);
  expect(bodiesOf(app.ingest)).toContain("gave up");
  expect(transactions.some(({ contexts }) => contexts.trace.op === "http.server")).toBe(true);
  expect([
    bodiesOf(app.ingest).length + losses["buffer_overflow:log_item"],
    transactions.flatMap(({ spans }) => spans).length + losses["buffer_overflow:span"],
  ]).toEqual([9001, 9000]);
  expect(app.logs.filter((line) => line.includes("maxSignalEnvelopes"))).toHaveLength(1);
});

test("by default a short request stays inside 50 subrequests, whatever it sends", async () => {
  const app = await startTraced(
    `for (let n = 0; n < 9000; n++) logger.info("l");
    for (let n = 0; n < 5; n++) Sentry.captureMessage("handled");`,
  );
  await app.text();
  await app.ingest.take(1, "transaction");
  await expect.poll(() => app.ingest.requests).toHaveLength(13 + 15);
});

test.for(["한", "\\u0001"])("an envelope's limit counts the bytes of %s", async (character) => {
  const app = await startTraced(
    `for (let n = 0; n < 200; n++) startSpan({ name: "s", attributes: { text: "${character}".repeat(2200) } }, () => {});`,
  );
  await app.text();
  const spans = () => app.ingest.items("transaction").flatMap((each) => each.spans);
  await expect.poll(spans).toHaveLength(200);
  expect(Math.max(...app.ingest.requests.map(({ body }) => body.length))).toBeLessThan(1_000_000);
});

test("what waits is a copy, which keeps no long string alive", async () => {
  const app = await startTraced(
    `if (path === "/") return new Response();
    for (let n = 0; n < 90; n++) {
      const slice = ("x".repeat(1e6) + n).slice(-50);
      startSpan({ name: slice, attributes: { slice } }, () => logger.info(slice, { list: [slice], sized: { value: slice, unit: slice } }));
      metrics.count(slice, 1, { unit: slice });
    }
    ctx.waitUntil(pause(4000));`,
    "onlyOnError: true",
    { isInspected: true },
  );
  const heap = await watchHeap(app.miniflare, "app");
  await app.text();
  const before = await heap();
  await app.text("/slices");
  expect((await heap()) - before).toBeLessThan(5e6);
});

test("logs of one moment are numbered across envelopes", async () => {
  const app = await startTraced(
    `const now = Date.now(); Date.now = () => now;
    for (let n = 0; n < 250; n++) logger.info(String(n));`,
  );
  await app.text();
  await app.ingest.take(3, "log");
  const logs = app.ingest.entries("log");
  expect(
    logs.filter((log) => `${valuesOf(log)["sentry.timestamp.sequence"]}` === log.body),
  ).toHaveLength(250);
});

test.for(["", "async"])(
  "each hook runs in the context of its item, with %j options",
  async (timing) => {
    const app = await startScenario(`
    import { AsyncLocalStorage } from "node:async_hooks";
    const tenant = new AsyncLocalStorage();
    const mark = (item) => ({ ...item, attributes: { ...item.attributes, tenant: tenant.getStore() } });
    export default Sentry.withSentry(${timing} () => ({
      tracesSampleRate: 1, integrations: [Sentry.tracingIntegration()],
      beforeSendLog: mark, beforeSendMetric: mark, beforeSendSpan: mark,
      beforeSendTransaction: (event) => ({ ...event, tags: { tenant: tenant.getStore() } }),
    }), { async fetch() {
      for (const name of ["a", "b"]) tenant.run(name, () => Sentry.startSpan({ name }, () => { Sentry.logger.info(name); Sentry.metrics.count(name); }));
      await pause(10);
      tenant.run("c", () => Sentry.startSpan({ name: "c", forceTransaction: true }, () => {}));
      return new Response();
    } });`);
    await app.text();
    const { ingest } = app;
    await Promise.all([
      ingest.take(2, "transaction"),
      ingest.take(1, "log"),
      ingest.take(1, "trace_metric"),
    ]);
    const [own, request] = ingest
      .items("transaction")
      .sort((a, b) => a.spans.length - b.spans.length);
    const tenants = (type) => ingest.entries(type).map((item) => valuesOf(item).tenant);
    expect([
      tenants("log"),
      tenants("trace_metric"),
      request.spans.map(({ data }) => data.tenant),
      own.tags.tenant,
    ]).toEqual([["a", "b"], ["a", "b"], ["a", "b"], "c"]);
  },
);

test("a Workflow's logs and steps have arrived when its sleep begins", async () => {
  const app = await startScenario(
    `let delivered = 0;
    const options = () => ({ tracesSampleRate: 1, integrations: [Sentry.tracingIntegration()], onDelivery: () => delivered++ });
    const Flow = Sentry.instrumentWorkflowWithSentry(options, class { async run(_, step) {
      for (let n = 0; n < 30; n++) await step.do("step", async () => Sentry.logger.info("l"));
      return step.sleep("nap", "1 day");
    } });
    export default { async fetch(_, env, ctx) {
      return Response.json(await new Flow(ctx, env).run({}, { do: (_, work) => work(), sleep: () => delivered }));
    } };`,
  );
  expect(await app.json()).toBe(31);
});

test("the transactions of a busy socket leave room for its logs and metrics", async () => {
  const app = await startTraced(
    `const [client, server] = Object.values(new WebSocketPair());
    server.accept();
    server.addEventListener("message", () => { logger.info("l"); metrics.count("m"); });
    return new Response(null, { status: 101, webSocket: client });`,
  );
  const socket = await app.connect();
  for (let n = 0; n < 60; n++) socket.send("");
  const counts = () => ["log", "trace_metric"].map((type) => app.ingest.entries(type).length);
  await expect.poll(counts).toEqual([60, 60]);
});

test("a fatal log outranks a flood of errors", async () => {
  const app = await startTraced(
    `for (let n = 0; n < 9000; n++) logger.error("l"); logger.fatal("last");`,
  );
  await app.text();
  await expect.poll(() => bodiesOf(app.ingest).includes("last")).toBe(true);
});
