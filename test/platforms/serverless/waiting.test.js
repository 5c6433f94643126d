// Spans, logs and metrics on hosts with a process: servers, Vercel and Lambda.

import { AsyncLocalStorage } from "node:async_hooks";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as pause } from "node:timers/promises";
import { init, logger, wrapHandler } from "kinglet/serverless";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith, runOk } from "../../support/files.js";
import { startIngest } from "../../support/ingest.js";

const lambda = { awsRequestId: "1", functionName: "shop", getRemainingTimeInMillis: () => 60_000 };

/** Its last log comes after a pause, when the handler has long returned. */
function loggingBody() {
  const pull = async (controller) => {
    await pause(20);
    logger.info("streamed");
    controller.enqueue(new Uint8Array(1));
    controller.close();
  };
  return new Response(new ReadableStream({ pull }));
}

test("a Lambda invocation has no cap", async () => {
  const ingest = await startIngest();
  init({ dsn: ingest.dsn });
  await wrapHandler(async () => {
    for (let n = 0; n < 3000; n++) logger.info("l");
  })({}, lambda);
  expect(ingest.entries("log")).toHaveLength(3000);
});

test.for([
  [
    "a reader",
    async (body) => {
      const reader = body.getReader();
      while (!(await reader.read()).done);
    },
  ],
  ["pipeline", (body) => pipeline(body, new Writable({ write: (_, __, next) => next() }))],
  ["pipeTo", (body) => body.pipeTo(new WritableStream())],
])("on Lambda, a streamed body's logs have arrived when %s ends", async ([, consume]) => {
  vi.stubEnv("AWS_LAMBDA_RUNTIME_API", "127.0.0.1:1");
  const ingest = await startIngest();
  init({ dsn: ingest.dsn, captureUncaught: false });
  await consume((await wrapHandler(loggingBody)({}, lambda)).body);
  expect(ingest.entries("log")).toHaveLength(1);
});

test.for([
  ["a wrapped route", wrapHandler],
  ["an unwrapped one", (handler) => handler],
])("on Vercel, %s registers its logs before it returns", async ([, wrap]) => {
  const requests = new AsyncLocalStorage();
  const key = Symbol.for("@vercel/request-context");
  globalThis[key] = { get: () => requests.getStore() ?? {} };
  onTestFinished(() => void delete globalThis[key]);
  const ingest = await startIngest();
  init({ dsn: ingest.dsn });
  await pause(0);
  const kept = [];
  const response = await requests.run({ waitUntil: (work) => kept.push(work) }, () =>
    wrap(() => {
      logger.info("begun");
      return loggingBody();
    })(new Request("https://shop.test/")),
  );
  // What is registered after the handler has returned may come too late.
  await Promise.all([...kept, response.text()]);
  expect(ingest.entries("log")).toHaveLength(2);
});

test.for([
  ["runs out of work", ""],
  ["exits", "process.exit();"],
  ["flushes", "await flush(); process.reallyExit(0);"],
])("logs outside any handler share envelopes, and leave when the process %s", async ([, end]) => {
  const ingest = await startIngest();
  const program = `
    import { flush, init, logger } from "kinglet/serverless";
    import { setTimeout as pause } from "node:timers/promises";
    init();
    for (let n = 0; n < 310; n++) {
      logger.info("l");
      if (n < 300) await pause(0);
      if (n === 300) await pause(100);
    }
    console.log(process.getActiveResourcesInfo().includes("Timeout"));
    ${end}`;
  const cwd = folderWith({ "main.js": program });
  const { stdout } = await runOk(process.execPath, ["main.js"], {
    cwd,
    env: { SENTRY_DSN: ingest.dsn },
  });
  expect([ingest.entries("log").length, stdout.trim()]).toEqual([310, "false"]);
  expect(ingest.requests.length).toBeLessThan(10);
});

test.for([
  [
    "a burst before process.exit()",
    "for (let n = 0; n < 750; n++) logger.info('l'); process.exit()",
    750,
    "",
  ],
  ["a log in a listener of exit", "process.on('exit', () => logger.info('l'))", 1, ""],
  [
    "a log in a listener of beforeExit",
    "process.on('beforeExit', () => (logger.info('l'), console.log('once')))",
    1,
    "once",
  ],
])("%s arrives, with the transaction before it", async ([, end, count, printed]) => {
  const ingest = await startIngest();
  const program = `
    import { init, logger, startSpan, tracingIntegration } from "kinglet/serverless";
    init({ tracesSampleRate: 1, integrations: [tracingIntegration()] });
    startSpan({ name: "job" }, () => {});
    ${end};`;
  const cwd = folderWith({ "main.js": program });
  const { stdout } = await runOk(process.execPath, ["main.js"], {
    cwd,
    env: { SENTRY_DSN: ingest.dsn },
  });
  expect([ingest.entries("log").length, ingest.items("transaction").length, stdout.trim()]).toEqual(
    [count, 1, printed],
  );
});
