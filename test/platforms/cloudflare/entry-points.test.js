import { describe, expect, test } from "vitest";
import { byTitle, startIngest, thrownIn, titleOf } from "../../support/ingest.js";
import { CONFIGURATIONS, startWorker, startWorkers } from "../../support/workerd.js";

const PRELUDE = `
  import * as Sentry from "kinglet/cloudflare";
  import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
  const options = () => ({});
  const fail = (name) => { Sentry.setTag(name, "set"); throw new Error(name); };
  const attempt = async (call) => { try { await call(); } catch (error) { return error.message; } };`;

const EMAIL = "From: a@shop.test\r\nTo: b@shop.test\r\nMessage-ID: <1@shop.test>\r\n\r\nHello";

/** Each event has its own tag and no other's, the mechanism, and the given context. */
function expectReports(events, expected) {
  expect(events.map(titleOf).sort()).toEqual(Object.keys(expected).sort());
  for (const [title, [mechanism, cloudflare]] of Object.entries(expected)) {
    const event = byTitle(events)[title];
    expect(event.tags).toEqual({ [title]: "set" });
    expect(thrownIn(event).mechanism).toMatchObject({
      type: `auto.faas.cloudflare.${mechanism}`,
      handled: false,
    });
    expect(event.contexts.cloudflare).toMatchObject(cloudflare);
  }
}

describe.for(CONFIGURATIONS)("with $title", (configuration) => {
  const HANDLERS = `scheduled() { fail("scheduled"); }, async queue() { fail("queue"); }, async email() { fail("email"); }, tail() { fail("tail"); }`;

  test.each([
    ["an object", `{ ${HANDLERS} }`, undefined],
    [
      "a class",
      `class extends WorkerEntrypoint { ${HANDLERS.replaceAll("},", "}")} }`,
      "worker_entrypoint",
    ],
  ])("scheduled, queue, email and tail handlers of %s", async (_, handlers, kind) => {
    const ingest = await startIngest();
    const source = `${PRELUDE} export default Sentry.withSentry(options, ${handlers});`;
    const { miniflare, text } = await startWorkers(
      { source, bindings: { SENTRY_DSN: ingest.dsn }, ...configuration },
      {
        name: "producer",
        script: "export default { fetch: () => new Response() }",
        tails: ["app"],
      },
    );
    const app = await miniflare.getWorker();
    const message = (attempts) => ({
      id: `${attempts}`,
      timestamp: new Date(),
      body: "secret body",
      attempts,
    });
    expect((await app.scheduled({ cron: "*/5 * * * *" })).outcome).toBe("exception");
    expect((await app.queue("jobs", [message(1), message(3)])).outcome).toBe("exception");
    await text("/cdn-cgi/local/email?from=a@shop.test&to=b@shop.test", {
      method: "POST",
      body: EMAIL,
    });
    await (await miniflare.getWorker("producer")).fetch("https://shop.test/");

    const events = await ingest.take(4);
    expectReports(events, {
      scheduled: [kind ?? "scheduled", { cron: "*/5 * * * *" }],
      queue: [kind ?? "queue", { queue: "jobs", batch_size: 2, attempts: 3 }],
      email: [kind ?? "email", { size: expect.any(Number) }],
      tail: [kind ?? "tail", { batch_size: 1 }],
    });
    expect(JSON.stringify(events)).not.toMatch(/secret body|@shop/);
  });

  test("RPC methods of a WorkerEntrypoint, but not the calls that it catches itself", async () => {
    const ingest = await startIngest();
    const source = `${PRELUDE}
      class Base extends WorkerEntrypoint { inherited() { fail("inherited"); } }
      export const Api = Sentry.withSentry(options, class Billing extends Base {
        helper() { throw new Error("caught inside"); }
        async charge() { await attempt(() => this.helper()); fail("charge"); }
      });
      export default { fetch: async (_, env) => Response.json([await attempt(() => env.API.charge()), await attempt(() => env.API.inherited())]) };`;
    const worker = await startWorker(ingest, source, {
      ...configuration,
      serviceBindings: { API: { name: "app", entrypoint: "Api" } },
    });
    expect(await worker.json()).toEqual(["charge", "inherited"]);
    expectReports(await ingest.take(2), {
      charge: [
        "worker_entrypoint",
        { handler: "rpc", rpc_method: "charge", entrypoint: "Billing" },
      ],
      inherited: ["worker_entrypoint", { rpc_method: "inherited" }],
    });
  });

  test("a Durable Object's fetch, RPC, alarm and WebSocket handlers", async () => {
    const ingest = await startIngest();
    const source = `${PRELUDE}
      export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject {
        fetch = async (request) => {
          if (!request.headers.has("upgrade")) fail("fetch");
          const [client, server] = Object.values(new WebSocketPair());
          this.ctx.acceptWebSocket(server);
          return new Response(null, { status: 101, webSocket: client });
        };
        async join() { await this.ctx.storage.setAlarm(Date.now()); fail("join"); }
        alarm(info) { if (!info.isRetry) fail("alarm"); }
        webSocketMessage() { fail("message"); }
        webSocketClose() { fail("close"); }
      });
      export default { async fetch(request, env) {
        const room = (name) => env.ROOM.get(env.ROOM.idFromName(name));
        if (request.headers.has("upgrade")) return room(request.url).fetch(request);
        return Response.json([await attempt(() => room("a").fetch(request)), await attempt(() => room("a").join())]);
      } };`;
    const worker = await startWorker(ingest, source, {
      ...configuration,
      durableObjects: { ROOM: "Room" },
    });
    expect(await worker.json()).toEqual(["fetch", "join"]);
    for (const act of ["send", "close"]) {
      const { webSocket } = await worker.fetch(`/${act}`, { headers: { upgrade: "websocket" } });
      webSocket.accept();
      if (act === "send") webSocket.send("hello");
      else webSocket.close(1000);
    }
    expectReports(await ingest.take(5), {
      fetch: ["durable_object", { handler: "fetch" }],
      join: ["durable_object", { rpc_method: "join" }],
      alarm: ["durable_object", { handler: "alarm", retry_count: 0 }],
      message: ["durable_object", { handler: "webSocketMessage" }],
      close: ["durable_object", { handler: "webSocketClose" }],
    });
  });

  test("a Durable Object that fails to start, although that resets it", async () => {
    const ingest = await startIngest();
    const source = `${PRELUDE}
      const broken = (start) => Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject {
        constructor(ctx, env) { super(ctx, env); start(ctx); }
        ping() {}
      });
      export const Sync = broken(() => fail("sync"));
      export const Async = broken((ctx) => ctx.blockConcurrencyWhile(async () => fail("async")));
      const ping = (namespace) => attempt(() => namespace.get(namespace.idFromName("a")).ping());
      export default { fetch: async (_, env) => Response.json([await ping(env.SYNC), await ping(env.ASYNC)]) };`;
    const worker = await startWorker(ingest, source, {
      ...configuration,
      durableObjects: { SYNC: "Sync", ASYNC: "Async" },
    });
    expect(await worker.json()).toEqual(["sync", "async"]);
    expectReports(await ingest.take(2), {
      sync: ["durable_object", { handler: "constructor" }],
      async: ["durable_object", { handler: "constructor" }],
    });
  });
});

test("an error that crosses RPC is reported once on each side, and stubs are never called", async () => {
  const ingest = await startIngest();
  const source = `${PRELUDE}
    let calls = 0;
    export const Api = Sentry.withSentry(options, class extends WorkerEntrypoint {
      toJSON() { calls++; }
      charge() { throw new Error("far side"); }
    });
    export default Sentry.withSentry(options, { fetch(request, env) {
      Sentry.setExtra("env", env);
      return request.url.endsWith("/calls") ? Response.json(calls) : env.API.charge();
    } });`;
  const worker = await startWorker(ingest, source, {
    serviceBindings: { API: { name: "app", entrypoint: "Api" } },
  });
  expect((await worker.fetch()).status).toBe(500);
  const events = await ingest.take(2);
  expect(events.map((event) => event.contexts.cloudflare.handler).sort()).toEqual(["fetch", "rpc"]);
  expect(await worker.json("/calls")).toBe(0);
});
