// The mark by which a producer keeps its tail from reporting an error again, and who pays for it.

import { expect, test } from "vitest";
import { answer, startIngest, thrownIn, titleOf } from "../../../support/ingest.js";
import { CONFIGURATIONS } from "../../../support/workerd.js";
import { startPair } from "./pair.js";

/** Each path fails, or with `?caught` captures, in one kind of handler. */
const producer = (options = "") => `
  import * as Sentry from "kinglet/cloudflare";
  import { sentry } from "kinglet/hono";
  import { sentryInstrumentation } from "kinglet/react-router";
  import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
  import { Hono } from "hono";
  if ("process" in globalThis) {
    Object.defineProperty(globalThis, "process", { get: () => console.log("process was touched") });
  }
  let isCaught;
  const act = (title) => {
    if (!isCaught) throw new Error(title);
    Sentry.captureException(new Error(title));
    return new Response();
  };
  const options = (env) => ({ dsn: env.SENTRY_DSN, ${options} });
  export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject {
    fetch(request) { return request.url.endsWith("/alarm") ? this.ctx.storage.setAlarm(1).then(() => new Response()) : act("object"); }
    async alarm() { try { act("alarm"); } finally { await this.ctx.storage.deleteAlarm(); } }
  });
  export const Service = Sentry.withSentry(options, class extends WorkerEntrypoint { fetch() { return act("entrypoint"); } });
  const wrapped = Sentry.withSentry(options, {
    fetch: () => act("fetch"), scheduled() { act("scheduled"); }, queue() { act("queue"); },
  });
  const background = Sentry.withSentry(options, { fetch(_, __, ctx) { ctx.waitUntil(scheduler.wait(5).then(() => act("background"))); return new Response(); } });
  const pages = Sentry.sentryPagesPlugin(({ env }) => options(env));
  const hono = new Hono().use(sentry(options)).get("*", () => act("hono"));
  let instrument;
  sentryInstrumentation(options).handler({ instrument: ({ request }) => { instrument = request; } });
  const kinds = {
    fetch: wrapped.fetch,
    background: background.fetch,
    hono: hono.fetch,
    object: (request, env) => env.ROOM.getByName("a").fetch(request).catch(() => new Response()),
    entrypoint: (request, _, ctx) => ctx.exports.Service.fetch(request).catch(() => new Response()),
    scheduled: (_, env) => env.SELF.scheduled({ cron: "* * * * *" }).then(() => new Response()),
    queue: (_, env) => env.SELF.queue("jobs", [{ id: "1", timestamp: new Date(), attempts: 1, body: 1 }]).then(() => new Response()),
    pages: (request, env, ctx) => pages({ request, env, waitUntil: ctx.waitUntil.bind(ctx), next: async () => act("pages") }),
    request: (request, env, context) => Sentry.wrapRequestHandler({ options: options(env), request, context }, () => act("request")),
    awaited: (request, env) => Sentry.wrapRequestHandler({ options: options(env), request }, () => act("awaited")),
    router: (request) => instrument(async () => act("router"), { request }).then(() => new Response()),
  };
  kinds.alarm = kinds.object;
  export default { ...wrapped, fetch(request, env, ctx) {
    const { pathname, search } = new URL(request.url);
    isCaught = !!search;
    return kinds[pathname.slice(1)](new Request("https://shop.test" + pathname), env, ctx);
  } };`;

async function start(options, settings) {
  const ingest = await startIngest();
  const worker = {
    source: producer(options),
    bindings: { SENTRY_DSN: ingest.dsn },
    durableObjects: { ROOM: "Room" },
    serviceBindings: { SELF: "app" },
    compatibilityFlags: ["service_binding_extra_handlers"],
    ...settings,
  };
  const pair = await startPair(worker, ingest);
  const tailSaw = (title) => expect.poll(() => pair.logs).toContain(`tail saw: ${title}`);
  const reporters = () =>
    ingest.items().map((event) => (/tail/.test(thrownIn(event).mechanism.type) ? "tail" : "own"));
  return { ...pair, ingest, tailSaw, reporters };
}

const KINDS = "fetch background object alarm entrypoint scheduled queue pages request".split(" ");

test.for([...KINDS, "awaited"])("an isolate's first error, in %s, is one event", async (kind) => {
  const pair = await start();
  await pair.text(`/${kind}`);
  await pair.tailSaw(kind);
  expect(pair.reporters()).toEqual(["own"]);
  expect(pair.logs.join()).not.toContain("[kinglet]");
});

test("no wrapper or hook touches `process` to load, or for a caught error", async () => {
  const pair = await start();
  const kinds = [...KINDS, "hono", "router"];
  for (const [index, kind] of kinds.entries()) {
    await pair.text(`/${kind}?caught`);
    await pair.ingest.take(index + 1);
  }
  expect(pair.ingest.items().map(titleOf)).toEqual(kinds);
  expect(pair.logs).not.toContain("process was touched");
});

test.for(["false", '"false"'])("with tailMark: %s, a tail reports the error too", async (value) => {
  const pair = await start(`tailMark: ${value}`);
  await pair.text("/fetch");
  await pair.tailSaw("fetch");
  expect(pair.reporters().sort()).toEqual(["own", "tail"]);
});

test("under nodejs_als alone the Worker loads, and its tail sees no exception of ours", async () => {
  const pair = await start("", CONFIGURATIONS[1]);
  await pair.text("/fetch");
  await pair.tailsDone(1);
  expect(pair.logs.filter((line) => line.startsWith("tail saw"))).toEqual(["tail saw: fetch"]);
});

test("a channel that cannot be loaded is warned of, and the tail reports the error", async () => {
  const source = `globalThis.process = {}; ${producer()}`;
  const pair = await start("", { ...CONFIGURATIONS[1], source });
  await pair.text("/fetch");
  await pair.tailSaw("fetch");
  expect(pair.ingest.items().filter((event) => titleOf(event) === "fetch")).toHaveLength(2);
  expect(pair.logs.join()).toContain("A Tail Worker may report an error again");
});

const BUSY_OBJECT = `
  import * as Sentry from "kinglet/cloudflare";
  export const Room = Sentry.instrumentDurableObjectWithSentry(() => ({}), class {
    fetch({ url }) { if (url.includes("/fail")) throw new Error(url.slice(-1)); return new Response(); }
  });
  export default { fetch: (request, env) => env.ROOM.getByName("a").fetch(request).catch(() => new Response()) };`;

test.for([
  ["arrives", answer.ok, ["own", "own", "own"]],
  ["fails", answer.status(503), ["own", "own", "tail"]],
])("a busy Durable Object's error is one event if its report %s", async ([, reply, expected]) => {
  const pair = await start("", { source: BUSY_OBJECT });
  const released = Promise.withResolvers();
  const held = (respond) => (response) => released.promise.then(() => respond(response));
  for (const [index, respond] of [reply, answer.ok, answer.ok].entries()) {
    pair.ingest.answer = held(respond);
    await pair.text(`/fail/${index}`);
    await expect.poll(() => pair.ingest.requests.length).toBeGreaterThan(index);
  }
  await pair.text("/healthy");
  released.resolve();
  await pair.tailsDone(8);
  expect(pair.ingest.items().map(titleOf).sort()).toEqual(["0", "1", "2"]);
  expect(pair.reporters().sort()).toEqual(expected);
});

test("a handler that returns no Response is one event", async () => {
  const source = `import { withSentry } from "kinglet/cloudflare";
    export default withSentry(() => ({}), { fetch() {} });`;
  const pair = await start("", { source, durableObjects: {} });
  await pair.text();
  await pair.tailsDone(1);
  expect(pair.reporters()).toEqual(["own"]);
});
