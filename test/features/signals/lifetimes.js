// Invocations that outlast their handlers. The peers' suite runs them with the official SDK too.

import { startScenario } from "../../support/scenario.js";

export const numbered = (count) => Array.from({ length: count }, (_, n) => `log ${n}`);

const HELPERS = `
  const options = (env) => ({ dsn: env.SENTRY_DSN, enableLogs: true });
  const log = (n) => Sentry.logger.info("log " + n);
  const logSlowly = async (count, after) => { for (let n = 0; n < count; n++) { await pause(15); log(n); await after?.(); } };`;

const worker = (body) =>
  `export default Sentry.withSentry(options, { async fetch(request, env, ctx) { ${body} } });`;

/** `envelopes` is the most that its logs may take. */
function lifetime(logs, envelopes, source, settings, act = (app) => app.text()) {
  const start = async (entry) => {
    const app = await startScenario(HELPERS + source, { entry, ...settings });
    await act(app);
    return app;
  };
  return { logs, envelopes, start };
}

export const LIFETIMES = {
  "a slow waitUntil": lifetime(
    1,
    1,
    worker("log(0); ctx.waitUntil(pause(28_000)); return new Response();"),
  ),
  "an open event stream": lifetime(
    1,
    1,
    worker(`return new Response(new ReadableStream({
      start: (controller) => (log(0), controller.enqueue(new Uint8Array(1))), pull: () => pause(60_000),
    }), { headers: { "content-type": "text/event-stream", "content-encoding": "identity" } });`),
    {},
    (app) => void app.text().catch(() => {}),
  ),
  "an accepted socket": lifetime(
    40,
    5,
    worker(`const [client, server] = Object.values(new WebSocketPair());
      server.accept();
      server.addEventListener("message", ({ data }) => (log(data), server.send("")));
      return new Response(null, { status: 101, webSocket: client });`),
    {},
    async (app) => {
      const socket = await app.connect();
      for (let n = 0; n < 40; n++) {
        socket.send(`${n}`);
        await new Promise((resolve) => socket.addEventListener("message", resolve, { once: true }));
      }
    },
  ),
  "a Durable Object's loop": lifetime(
    40,
    5,
    `export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject {
      fetch() { logSlowly(40); return new Response(); } });
    export default { fetch: (request, env) => stubOf(env.ROOM).fetch(request) };`,
    { durableObjects: { ROOM: "Room" } },
  ),
  "an IdentityTransformStream's writer": lifetime(
    40,
    5,
    worker(`const { readable, writable } = new IdentityTransformStream(), writer = writable.getWriter();
      logSlowly(40, () => writer.write(new Uint8Array(1))).then(() => writer.close());
      return new Response(readable);`),
  ),
  "a generator's stream": lifetime(
    40,
    5,
    worker(`async function* chunks() { for (let n = 0; n < 40; n++) { await pause(15); log(n); yield new Uint8Array(1); } }
      return new Response(ReadableStream.from(chunks()));`),
  ),
  "a Durable Object that fails to start": lifetime(
    3,
    1,
    `export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject {
      constructor(ctx, env) { super(ctx, env); ctx.blockConcurrencyWhile(() => logSlowly(3).then(() => fail("migration"))); }
      fetch() {} });
    export default { fetch: (request, env) => stubOf(env.ROOM).fetch(request) };`,
    { durableObjects: { ROOM: "Room" } },
  ),
  "a Workflow that goes to sleep": lifetime(
    30,
    5,
    `export const Flow = Sentry.instrumentWorkflowWithSentry(options, class extends WorkflowEntrypoint { async run(_, step) {
      for (let n = 0; n < 30; n++) await step.do("step " + n, async () => log(n));
      await step.sleep("nap", "1 day");
    } });
    export default { async fetch(_, env) { await env.FLOW.create(); return new Response(); } };`,
    { workflows: { FLOW: { name: "flow", className: "Flow" } } },
  ),
  "a job of 1,200 logs and an error": lifetime(
    1201,
    13,
    worker(`for (let n = 0; n < 1200; n++) log(n);
      Sentry.logger.error("log 1200");
      Sentry.metrics.count("jobs");
      return new Response();`),
  ),
};
