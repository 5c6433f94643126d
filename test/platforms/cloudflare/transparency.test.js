// Each Worker here runs wrapped and unwrapped, and its callers must not be able to tell which.

import { describe, expect, test } from "vitest";
import { answer, startIngest } from "../../support/ingest.js";
import { CONFIGURATIONS, startWorker } from "../../support/workerd.js";

const WRAPPED = `import { withSentry, instrumentDurableObjectWithSentry as durable, captureException } from "kinglet/cloudflare";`;
const BARE =
  "const withSentry = (_, worker) => worker, durable = withSentry, captureException = () => {};";
const COMMON = `
  import { DurableObject, RpcTarget, WorkerEntrypoint } from "cloudflare:workers";
  const options = () => ({});
  const settle = async (call) => { try { return await call(); } catch (error) { return [error.name, error.message, error.code]; } };`;

async function compare(source, settings, observe) {
  const seen = [];
  for (const wrappers of [BARE, WRAPPED]) {
    const ingest = await startIngest();
    ingest.answer = answer.reset;
    seen.push(await observe(await startWorker(ingest, wrappers + COMMON + source, settings)));
  }
  expect(seen[1]).toEqual(seen[0]);
  return seen[1];
}

const MEMBERS = `
  #count = 1;
  static #label = "static";
  field = "own";
  get count() { return this.#count; }
  add(by = 1) { return (this.#count += by); }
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
      sameMethod: this.add === this.add,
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
      { instance: [true, true, true, true] },
      3,
      3,
      "inherited",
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
