// What only a whole process shows: how it ends, and how it serves.

import { describe, expect, test } from "vitest";
import { bin, folderWith, launch, run } from "../support/files.js";
import { answer, byTitle, startIngest, thrownIn, titleOf } from "../support/ingest.js";
import { bundle } from "../support/workerd.js";

const DENO = [
  bin("deno"),
  "run",
  "--no-config",
  "--no-prompt",
  "--allow-read",
  "--allow-net=127.0.0.1",
];
const RUNTIMES = { Node: [process.execPath], Bun: [bin("bun")], Deno: [...DENO, "--allow-env"] };

const SERVE = {
  Node: `
    import { createServer } from "node:http";
    const server = createServer(async ({ url }, response) => {
      const answer = await Promise.resolve(fetch(new Request("http://shop.test" + url))).catch(() => {});
      response.writeHead(answer?.status ?? 500).end();
    }).listen(0, "127.0.0.1", () => console.log("port", server.address().port));`,
  Bun: 'console.log("port", Bun.serve({ port: 0, hostname: "127.0.0.1", fetch }).port);',
  Deno: 'Deno.serve({ port: 0, hostname: "127.0.0.1", onListen: ({ port }) => console.log("port", port) }, fetch);',
};

/** Bundled, since Deno resolves only what a package.json names. */
const program = async (source) =>
  folderWith({
    "main.js": await bundle(`import * as Sentry from "kinglet/serverless"; ${source}`),
  });

describe.each(Object.keys(RUNTIMES))("%s", (name) => {
  const [command, ...flags] = RUNTIMES[name];

  test.each([
    ["a throw in a timer", 'setTimeout(() => { throw new Error("crash"); }, 5);'],
    ["a floating rejection", 'Promise.reject(new Error("crash"));'],
    ["a throw at load", 'throw new Error("crash");'],
    [
      "a throw that the application's own listener ends on",
      `process.on("uncaughtException", () => process.exit(7));
       setTimeout(() => { throw new Error("crash"); }, 5);`,
    ],
  ])("%s is reported, and the process ends as it would have", async (_, crash) => {
    const cwd = await program(`
        if (process.env.MODE !== "bare") Sentry.init({ captureUncaught: process.env.MODE === "on" });
        setTimeout(console.log, 60, "still running");
        ${crash}`);
    const ingest = await startIngest(answer.after(100));
    const runAs = (MODE) =>
      run(command, [...flags, "main.js"], { cwd, env: { MODE, SENTRY_DSN: ingest.dsn } });
    const bare = await runAs("bare");
    expect(bare.code).not.toBe(0);
    expect(await runAs("off")).toEqual(bare);
    expect(ingest.requests).toEqual([]);
    expect(await runAs("on")).toEqual(bare);
    expect(ingest.items().map(thrownIn)).toMatchObject([
      { value: "crash", mechanism: { handled: false } },
    ]);
  });

  async function startServer(source) {
    const ingest = await startIngest();
    const cwd = await program(source + SERVE[name]);
    const server = launch(command, [...flags, "main.js"], { cwd, env: { SENTRY_DSN: ingest.dsn } });
    const [, port] = await server.waitFor(/port (\d+)/);
    return { ...server, ingest, get: (path) => fetch(`http://127.0.0.1:${port}${path}`) };
  }

  test.each([
    [
      "wrapHandler",
      'const fetch = Sentry.wrapHandler(() => { throw new Error("down"); });',
      undefined,
    ],
    [
      "Hono with the variables alone",
      `import { Hono } from "hono";
       import { sentry } from "kinglet/hono";
       const { fetch } = new Hono().use(sentry()).get("/:id", () => { throw new Error("down"); });`,
      "GET /:id",
    ],
    [
      "Hono after init",
      `import { Hono } from "hono";
       import { sentry } from "kinglet/hono";
       Sentry.init({ dsn: process.env.SENTRY_DSN });
       delete process.env.SENTRY_DSN;
       const { fetch } = new Hono().use(sentry()).get("/:id", () => { throw new Error("down"); });`,
      "GET /:id",
    ],
  ])("%s answers without waiting for ingest", async (_, source, transaction) => {
    const { ingest, get } = await startServer(source);
    const released = Promise.withResolvers();
    ingest.answer = (response) => released.promise.then(() => answer.ok(response));
    expect((await get("/1")).status).toBe(500);
    released.resolve();
    const [event] = await ingest.take();
    expect([titleOf(event), event.transaction]).toEqual(["down", transaction]);
  });

  test("a setter in an unwrapped request warns, and reaches no other request", async () => {
    const { ingest, get, waitFor } = await startServer(`
      Sentry.init();
      Sentry.setTag("app", "shop");
      const kept = Sentry.getCurrentScope();
      function fetch({ url }) {
        if (url.endsWith("alice")) {
          Sentry.setUser({ id: "alice" });
          kept.setTag("kept", "alice");
        } else {
          Sentry.withIsolationScope(() => { Sentry.setTag("own", "yes"); Sentry.captureMessage("inside"); });
          Sentry.captureMessage("anonymous");
        }
        return new Response();
      }`);
    await get("/alice");
    await get("/");
    await waitFor(/is not kept/);
    const { anonymous, inside } = byTitle(await ingest.take(2));
    expect([anonymous.user, anonymous.tags]).toEqual([undefined, { app: "shop" }]);
    expect(inside.tags).toEqual({ app: "shop", own: "yes" });
  });
});

test("Deno without --allow-env says why it is off", async () => {
  const cwd = await program("Sentry.init();");
  expect((await run(DENO[0], [...DENO.slice(1), "main.js"], { cwd })).stderr).toContain(
    "--allow-env",
  );
});

test("the CommonJS and the ES module form share one state", async () => {
  const cwd = folderWith({
    "main.cjs": `
      const required = require("kinglet/serverless");
      required.init({ integrations: [required.tracingIntegration()], tracesSampleRate: 1 });
      import("kinglet/serverless").then((imported) =>
        required.wrapHandler(() => {
          imported.setUser({ id: "alice" });
          console.log(imported.init === required.init, !!imported.getAbortSignal());
          imported.startSpan({ name: "inner" }, () => required.captureMessage("both"));
        })(),
      );`,
  });
  const ingest = await startIngest();
  const options = { cwd, env: { SENTRY_DSN: ingest.dsn } };
  expect(
    await run(process.execPath, ["--no-experimental-require-module", "main.cjs"], options),
  ).toEqual({
    code: 0,
    stdout: "false true\n",
    stderr: "",
  });
  expect(ingest.items()).toMatchObject([{ user: { id: "alice" } }]);
  expect(ingest.items("transaction")).toMatchObject([{ spans: [{ description: "inner" }] }]);
});
