// Scopes in a process that lives long, where timers and sockets inherit an async context.

import { expect, test } from "vitest";
import { folderWith, runOk } from "../support/files.js";
import { byTitle, startIngest, thrownIn, titleOf } from "../support/ingest.js";

/** Runs a program on Node to its end. It prints its result as JSON. */
async function runProgram(source, options = "{}") {
  const ingest = await startIngest();
  const program = `
    import * as Sentry from "kinglet/serverless";
    import { once } from "node:events";
    import { createServer } from "node:http";
    import { setTimeout as pause } from "node:timers/promises";
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    Sentry.init(${options});
    ${source};
    await Sentry.flush();`;
  const { stdout } = await runOk(process.execPath, ["--expose-gc", "main.js"], {
    cwd: folderWith({ "main.js": program }),
    env: { SENTRY_DSN: ingest.dsn },
  });
  return { result: JSON.parse(stdout || "null"), events: ingest.items() };
}

const TRACED = "{ tracesSampleRate: 1, integrations: [Sentry.tracingIntegration()] }";

test.for([
  [
    "withScope",
    "Sentry.withScope((scope) => (scope.setTag('turn', turn).addBreadcrumb({ message: 'turn' }), next()))",
    "{}",
  ],
  [
    "startSpan",
    "Sentry.startSpan({ name: 'turn' }, () => (Sentry.setTag('turn', turn), next()))",
    "{}",
  ],
  [
    "a sampled startSpan",
    "Sentry.startSpan({ name: 'turn' }, () => (Sentry.setTag('turn', turn), next()))",
    // With no cap, the heap would show how far the loop has outrun ingest.
    `{ ...${TRACED}, maxSignalEnvelopes: 4 }`,
  ],
  [
    "a sampled trace of its own",
    "Sentry.startNewTrace(() => Sentry.startSpan({ name: 'turn' }, () => (Sentry.setTag('turn', turn), next())))",
    `{ ...${TRACED}, maxSignalEnvelopes: 13 }`,
  ],
])("a loop that schedules each turn inside %s runs in flat memory", async ([, turn, options]) => {
  const { result, events } = await runProgram(
    `await Sentry.wrapHandler(() => new Promise((resolve) => {
      Sentry.setUser({ id: "7" });
      let before;
      function loop(turn) {
        if (turn === 10_000) before = heap();
        const next = () => void setImmediate(loop, turn + 1);
        if (turn < 50_000) return ${turn};
        console.log(heap() - before);
        resolve(Sentry.captureMessage("end"));
      }
      loop(0);
    }))()`,
    options,
  );
  // Twenty bytes a turn is less than a scope.
  expect(result).toBeLessThan(20 * 40_000);
  expect(events).toMatchObject([{ user: { id: "7" }, tags: { turn: "49999" } }]);
});

test("a job that a finished request's timer runs starts clean, and one inside it does not", async () => {
  const { events } = await runProgram(`
    const job = Sentry.wrapHandler(async (name) => Sentry.captureMessage(name));
    const later = Promise.withResolvers();
    await Sentry.wrapHandler(async () => {
      Sentry.setUser({ id: "ann" });
      await job("inside");
      setTimeout(() => later.resolve(job("later")), 50);
    })();
    await later.promise`);
  const { inside, later } = byTitle(events);
  expect([inside.user, later.user]).toEqual([{ id: "ann" }, undefined]);
});

test.for([
  ["startSpan", "Sentry.startSpan({ name: 'boot' }, listen)"],
  ["withScope", "Sentry.withScope(listen)"],
  ["wrapHandler", "Sentry.wrapHandler(listen)()"],
])("a server that begins to listen inside %s passes no scope on", async ([, boot]) => {
  const { events } = await runProgram(`
    const server = createServer(({ url }, response) => {
      if (url === "/ann") Sentry.setUser({ id: "ann" });
      else Sentry.captureMessage("stranger");
      response.end();
    });
    const listen = () => once(server.listen(0, "127.0.0.1"), "listening");
    await ${boot};
    for (const path of ["/ann", "/other"]) await fetch("http://127.0.0.1:" + server.address().port + path);
    server.close().closeAllConnections()`);
  expect(events.map((event) => [titleOf(event), event.user])).toEqual([["stranger", undefined]]);
});

test("a floating rejection is one event where the application listens for those after init", async () => {
  const { result, events } = await runProgram(`
    process.on("unhandledRejection", ({ message }) => console.log(JSON.stringify(message)));
    Promise.reject(new Error("floating"));
    await pause(50)`);
  expect(result).toBe("floating");
  expect(events.map(thrownIn)).toMatchObject([
    { value: "floating", mechanism: { handled: false } },
  ]);
});

test("an invocation keeps none of its captured errors alive", async () => {
  const { result, events } = await runProgram(
    `await Sentry.wrapHandler(async () => {
      const held = Array.from({ length: 100 }, (_, n) => {
        const error = Object.assign(new Error("large " + n), { body: new Uint8Array(1e6) });
        Sentry.captureException(error);
        return new WeakRef(error);
      });
      await Sentry.flush();
      await pause(0);
      gc();
      console.log(held.filter((each) => each.deref()).length);
    })()`,
    "{ maxEventsPerInvocation: 50 }",
  );
  expect([result, events.length]).toEqual([0, 50]);
});

test("a floating rejection of a library's promise in a span still floats", async () => {
  const { events } = await runProgram(`
    process.on("unhandledRejection", () => {});
    class ApiPromise extends Promise {}
    Sentry.startSpan({ name: "call" }, () => ApiPromise.reject(new Error("floating")));
    await pause(50)`);
  expect(events.map(titleOf)).toEqual(["floating"]);
});

test.for([
  ["captures it", "Sentry.captureException"],
  ["throws it", "(error) => { process.on('exit', () => { process.exitCode = 0; }); throw error; }"],
])(
  "a floating rejection is one event where the application's listener %s",
  async ([, listener]) => {
    const { events } = await runProgram(`
    process.on("unhandledRejection", (error) => (${listener})(error));
    Promise.reject(new Error("floating"));
    await pause(200)`);
    expect(events.map(titleOf)).toEqual(["floating"]);
  },
);

test("a job that begins each turn before the last has ended runs in flat memory", async () => {
  const { result } = await runProgram(`
    const { promise, resolve } = Promise.withResolvers();
    let before;
    const job = Sentry.wrapHandler(async (turn) => {
      if (turn === 2000) before = heap();
      if (turn < 12_000) setImmediate(job, turn + 1);
      else resolve(console.log(heap() - before));
      await new Promise((resume) => setImmediate(() => setImmediate(resume)));
    });
    job(0);
    await promise`);
  expect(result).toBeLessThan(100 * 10_000);
});

test("an HTTP/2 request ends start-up, so its user reaches no other", async () => {
  const { events } = await runProgram(`
    const http2 = await import("node:http2");
    const server = http2.createServer(({ url }, response) => {
      if (url === "/ann") Sentry.setUser({ id: "ann" });
      else Sentry.captureMessage("stranger");
      response.end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const session = http2.connect("http://127.0.0.1:" + server.address().port);
    for (const path of ["/ann", "/other"]) await once(session.request({ ":path": path }).resume(), "end");
    session.close();
    server.close()`);
  expect(events.map((event) => [titleOf(event), event.user])).toEqual([["stranger", undefined]]);
});

test("the callback of listen keeps its caller's scope", async () => {
  const { events } = await runProgram(`
    await Sentry.wrapHandler(() => new Promise((resolve) => {
      Sentry.setUser({ id: "job" });
      const server = createServer().listen(0, "127.0.0.1", () => {
        Sentry.captureMessage("listening");
        server.close(resolve);
      });
    }))()`);
  expect(events).toMatchObject([{ user: { id: "job" } }]);
});

test("at shutdown, flush waits for the reports of requests that have been answered", async () => {
  const { result, events } = await runProgram(
    `const server = createServer(Sentry.wrapHandler((_, response) => {
      Sentry.captureMessage("behind");
      response.end();
    }));
    await once(server.listen(0, "127.0.0.1"), "listening");
    await fetch("http://127.0.0.1:" + server.address().port);
    console.log(await Sentry.flush(5000));
    process.exit()`,
    "{ beforeSend: (event) => pause(100, event) }",
  );
  expect([result, events.map(titleOf)]).toEqual([true, ["behind"]]);
});

test("a frozen thenable goes through a span", async () => {
  const { result } = await runProgram(
    "console.log(await Sentry.startSpan({ name: 'a' }, () => Object.freeze({ then: (resolve) => resolve(5) })))",
  );
  expect(result).toBe(5);
});

test("a process keeps nothing of the captures that have ended", async () => {
  const { result } = await runProgram(
    `const capture = async (count) => {
      for (let n = 0; n < count; n++) Sentry.captureMessage("m");
      await Sentry.flush();
      await pause(0);
      return heap();
    };
    const before = await capture(1000);
    console.log((await capture(50_000)) - before)`,
    "{ sampleRate: 0 }",
  );
  expect(result).toBeLessThan(20 * 50_000);
});
