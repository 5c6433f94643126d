// Each Worker here runs wrapped and unwrapped, and its callers must not be able to tell which.

import { describe, expect, test } from "vitest";
import { compare } from "../../support/transparency.js";
import { CONFIGURATIONS } from "../../support/workerd.js";

const MEMBERS = `
  #count = 1;
  static #label = "static";
  field = "own";
  get count() { return this.#count; }
  add(by = 1) { return (this.#count += by); }
  spare() { return "spare"; }
  echo(...args) { return args; }
  fail() { throw Object.assign(new RangeError("no"), { code: 7 }); }
  target() { return new (class extends RpcTarget { deep() { return "deep"; } })(); }
  inspect() {
    return {
      sync: this.add(0),
      names: [this.constructor.name, Exported.name, this.add.name, this.echo.length, this.fail.length],
      instance: [this instanceof Thing, this instanceof Exported, this instanceof Base, this.constructor === Thing],
      label: this.constructor.#label,
      keys: [Object.keys(this), Object.keys(this.ctx), Object.keys(this.env)],
      sameMethod: [this.add === this.add, this.add === Thing.prototype.add, this.inherited === Base.prototype.inherited, String(this.add) === String(Thing.prototype.add)],
      assigned: [(this.spare = this.add, this.spare === Thing.prototype.add), Object.hasOwn(this, "spare"), delete this.spare, this.spare()],
      props: this.ctx.props,
      exports: Object.keys(this.ctx.exports ?? {}),
    };
  }`;

const CALLS = `Response.json(await Promise.all([
  () => thing.inspect(), () => thing.add(2), () => thing.count, () => thing.inherited(), () => thing.echo(1, "two", [3], undefined, 5),
  () => thing.fail(), () => thing.target().deep(), () => thing.field, () => thing.missing(),
].map(settle)))`;

describe.for(CONFIGURATIONS)("with $title", (configuration) => {
  test("a handler object", async () => {
    const source = `
      class Base { #state = "private"; helper() { return this.#state; } scheduled(controller) { controller.noRetry(); } }
      const handler = Object.freeze(new (class extends Base {
        fetch(request, env, ctx, ...rest) {
          return Response.json([this === handler, this.helper(), rest, Object.keys(ctx), Object.keys(env), env.KV.constructor.name, ctx.props, Object.keys(ctx.exports ?? {})]);
        }
      })());
      export default withSentry(options, handler);`;
    const [seen, scheduled] = await compare(
      source,
      { ...configuration, kvNamespaces: ["KV"] },
      async (worker) => [
        await worker.json(),
        { ...(await (await worker.miniflare.getWorker()).scheduled({ cron: "* * * * *" })) },
      ],
    );
    expect([...seen.slice(0, 2), scheduled.noRetry]).toEqual([true, "private", true]);
  });

  test("the same response, the same error, and no promise from a sync handler", async () => {
    const source = `
      let value;
      const inner = withSentry(options, { fetch(request, env, ctx, mode) { if (mode === "throw") throw value; return mode === "async" ? Promise.resolve(value) : value; } });
      export default { async fetch(request, env, ctx) {
        value = new Response();
        const call = (mode) => inner.fetch(request, env, ctx, mode);
        let thrown;
        try { call("throw"); } catch (error) { thrown = error; }
        const { waitUntil } = ctx;
        return Response.json([call() === value, await call("async") === value, thrown === value, inner.fetch(request) === value, inner.fetch.length, (await settle(() => waitUntil(1)))[0]]);
      } };`;
    expect(await compare(source, configuration, (worker) => worker.json())).toEqual([
      true,
      true,
      true,
      true,
      4,
      "TypeError",
    ]);
  });

  test("a WorkerEntrypoint", async () => {
    const source = `
      class Base extends WorkerEntrypoint { inherited() { return "inherited"; } }
      class Thing extends Base { ${MEMBERS} }
      export const Exported = withSentry(options, Thing);
      export default { fetch: async (_, { thing }) => ${CALLS} };`;
    const serviceBindings = {
      thing: { name: "app", entrypoint: "Exported", props: { tenant: "acme" } },
    };
    const seen = await compare(source, { ...configuration, serviceBindings }, (worker) =>
      worker.json(),
    );
    expect(seen.slice(0, 4)).toMatchObject([
      { sync: 1, label: "static", props: { tenant: "acme" } },
      3,
      1,
      "inherited",
    ]);
  });

  test("a Durable Object", async () => {
    const source = `
      class Base extends DurableObject { inherited() { return "inherited"; } }
      class Thing extends Base { ${MEMBERS} }
      export const Exported = durable(options, Thing);
      export default { async fetch(_, env) { const thing = env.THING.get(env.THING.idFromName("a")); return ${CALLS}; } };`;
    const seen = await compare(
      source,
      { ...configuration, durableObjects: { THING: "Exported" } },
      (worker) => worker.json(),
    );
    expect(seen.slice(0, 4)).toMatchObject([
      { instance: [true, true, true, true], sameMethod: [true, true, true, true] },
      3,
      3,
      "inherited",
    ]);
  });

  test("a method that is replaced after a first instance", async () => {
    const source = `
      class Room extends DurableObject { who() { return "real"; } ask() { return this.who(); } }
      export const Exported = durable(options, Room);
      export default { async fetch(_, { ROOM }) {
        const room = (name) => ROOM.get(ROOM.idFromName(name));
        const before = await room("a").who();
        Room.prototype.who = () => "mock";
        return Response.json([before, await room("a").who(), await room("a").ask(), await room("b").who()]);
      } };`;
    const settings = { ...configuration, durableObjects: { ROOM: "Exported" } };
    expect(await compare(source, settings, (worker) => worker.json())).toEqual([
      "real",
      "mock",
      "mock",
      "mock",
    ]);
  });

  test("a subclass of a wrapped class whose constructor throws", async () => {
    const source = `
      const extend = (Base) => class extends Base { constructor(...args) { super(...args); this.setup(); } ping() {} };
      const broken = (Base) => class extends Base { constructor(...args) { super(...args); throw new RangeError("original"); } setup() {} };
      export const Room = extend(durable(options, broken(DurableObject)));
      export const Twice = durable(options, extend(durable(options, broken(DurableObject))));
      export const Api = extend(withSentry(options, broken(WorkerEntrypoint)));
      export default { fetch: async (_, { ROOM, TWICE, API }) => Response.json(await Promise.all(
        [ROOM.get(ROOM.idFromName("a")), TWICE.get(TWICE.idFromName("a")), API].map((stub) => settle(() => stub.ping())))) };`;
    const settings = {
      ...configuration,
      durableObjects: { ROOM: "Room", TWICE: "Twice" },
      serviceBindings: { API: { name: "app", entrypoint: "Api" } },
    };
    const seen = await compare(source, settings, (worker) => worker.json());
    expect(seen.map(([, message]) => message)).toEqual(Array(3).fill("original"));
  });

  test("WebSocket listeners are added once, removed and read back", async () => {
    const source = `
      export default withSentry(options, { async fetch() {
        const [client, server] = Object.values(new WebSocketPair());
        const seen = [];
        const listener = (name) => function (event) { seen.push([name, event.data, this === server]); };
        const [twice, removed, once, property] = ["twice", "removed", "once", "property"].map(listener);
        for (const each of [twice, twice, removed]) server.addEventListener("message", each);
        server.addEventListener("message", once, { once: true });
        server.addEventListener("message", { handleEvent: listener("object") });
        server.removeEventListener("message", removed);
        server.onmessage = property;
        const closed = new Promise((resolve) => server.addEventListener("close", resolve));
        client.accept(); server.accept(); client.send("a"); client.send("b"); client.close(1000);
        await closed;
        return Response.json([seen, server.onmessage === property, server.addEventListener.name, (await settle(() => server.addEventListener("message", 5)))?.[0]]);
      } });`;
    const [seen] = await compare(source, configuration, (worker) => worker.json());
    expect(
      seen
        .map(([name]) => name)
        .sort()
        .join(),
    ).toBe("object,object,once,property,property,twice,twice");
  });

  test("a handler object's other methods, and a handler that is replaced later", async () => {
    const source = `
      const handler = { count: 0, bump() { return ++this.count; }, add(n) { return n + 1; }, scheduled: () => "real",
        fetch: async (_, env) => {
          handler.scheduled = () => "mock";
          return Response.json([Object.keys(wrapped), wrapped.bump(), wrapped.scheduled(), await env.SELF.add(1)]);
        } };
      const wrapped = withSentry(options, handler);
      export default wrapped;`;
    const settings = { ...configuration, serviceBindings: { SELF: "app" } };
    expect((await compare(source, settings, (worker) => worker.json())).slice(1)).toEqual([
      1,
      "mock",
      2,
    ]);
  });

  test("a 101 upgrade, through a Worker and a plain Durable Object", async () => {
    const source = `
      export const Room = durable(options, class {
        fetch() {
          const [client, server] = Object.values(new WebSocketPair());
          server.accept();
          server.addEventListener("message", ({ data }) => server.send("echo " + data));
          return new Response(null, { status: 101, webSocket: client });
        }
      });
      export default withSentry(options, { fetch: (request, env) => env.ROOM.get(env.ROOM.idFromName("a")).fetch(request) });`;
    const seen = await compare(
      source,
      { ...configuration, durableObjects: { ROOM: "Room" } },
      async (worker) => {
        const { status, webSocket } = await worker.fetch("/", {
          headers: { upgrade: "websocket" },
        });
        const reply = new Promise((resolve) =>
          webSocket.addEventListener("message", ({ data }) => resolve(data)),
        );
        webSocket.accept();
        webSocket.send("hi");
        return [status, await reply];
      },
    );
    expect(seen).toEqual([101, "echo hi"]);
  });

  test("streams", async () => {
    const source = `
      export default withSentry(options, { async fetch(request) {
        class Source { #left = 3; type = "bytes"; pull(c) { this.#left ? c.enqueue(new Uint8Array([48 + this.#left--])) : (c.close(), c.byobRequest?.respond(0)); } }
        class Own extends ReadableStream {}
        const stream = new ReadableStream(Object.freeze(new Source()));
        const facts = [stream.constructor === ReadableStream, ReadableStream.name, request.body instanceof ReadableStream, new Own() instanceof Own, await settle(() => new ReadableStream(5))];
        return new Response(request.url.endsWith("echo") ? request.body : stream, { headers: { facts: JSON.stringify(facts) } });
      } });`;
    const seen = await compare(source, configuration, async (worker) => {
      const post = { method: "POST", body: "passed through" };
      const response = await worker.fetch("/", post);
      return [
        await response.text(),
        await worker.text("/echo", post),
        response.headers.get("facts"),
      ];
    });
    expect(seen.slice(0, 2)).toEqual(["321", "passed through"]);
  });

  test("queue acks and retries, while ingest is down", async () => {
    const source = `
      export default withSentry(options, { async queue({ queue, messages: [first, second] }, env, ctx) {
        captureException(new Error("handled"));
        first.ack();
        second.retry({ delaySeconds: 5 });
        if (queue === "throws") throw new Error("unhandled");
        if (queue === "rejects") ctx.waitUntil(Promise.reject(new Error("background")));
      } });`;
    const seen = await compare(source, configuration, async ({ miniflare }) => {
      const app = await miniflare.getWorker();
      const messages = ["a", "b", "c"].map((id) => ({
        id,
        timestamp: new Date(0),
        body: id,
        attempts: 1,
      }));
      const results = [];
      for (const queue of ["fine", "throws", "rejects"])
        results.push(JSON.parse(JSON.stringify(await app.queue(queue, messages))));
      return results;
    });
    expect(seen.map(({ outcome }) => outcome)).toEqual(["ok", "exception", "exception"]);
    expect(seen[0]).toMatchObject({
      explicitAcks: ["a"],
      retryMessages: [{ msgId: "b" }],
      retryBatch: { retry: false },
    });
  });
});
