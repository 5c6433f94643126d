// Stand-ins for the hosted platforms, in the shapes that their documentation gives.

import { AsyncLocalStorage } from "node:async_hooks";
import * as Sentry from "kinglet/serverless";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { fail } from "../../support/client.js";
import { runOk } from "../../support/files.js";
import { answer, startIngest, thrownIn, titleOf } from "../../support/ingest.js";

let ingest;
beforeEach(async () => {
  ingest = await startIngest();
  Sentry.init({ dsn: ingest.dsn });
});

test.each([
  [
    "Vercel",
    (context) => void vi.stubGlobal(Symbol.for("@vercel/request-context"), { get: () => context }),
  ],
  [
    "Next.js",
    (context) => void vi.stubGlobal(Symbol.for("@next/request-context"), { get: () => context }),
  ],
  ["Supabase", (context) => void vi.stubGlobal("EdgeRuntime", context)],
  ["Netlify's global", (context) => void vi.stubGlobal("Netlify", { context })],
  ["Netlify's argument", (context) => context],
])("the waitUntil of %s keeps the response from waiting", async (_, install) => {
  const kept = [];
  const held = Promise.withResolvers();
  ingest.answer = (response) => held.promise.then(() => answer.ok(response));
  const argument = install({ waitUntil: (promise) => kept.push(promise) });
  const response = new Response();
  const handler = Sentry.wrapHandler(() => Sentry.captureMessage("m") && response, {
    flushTimeoutMs: 3000,
  });
  expect(await handler(new Request("https://shop.test/a"), argument)).toBe(response);
  expect(ingest.items()).toEqual([]);
  held.resolve();
  await Promise.all(kept);
  expect(ingest.items()).toMatchObject([{ request: { url: "https://shop.test/a" } }]);
});

test("with a broken chain to waitUntil, the drain is awaited", async () => {
  vi.stubGlobal("EdgeRuntime", "edge-runtime");
  vi.stubGlobal(Symbol.for("@vercel/request-context"), { get: () => undefined });
  await expect(
    Sentry.wrapHandler(() => fail())({
      url: "/a",
      method: "GET",
      headers: { "User-Agent": "curl", cookie: "c" },
    }),
  ).rejects.toThrow();
  expect(ingest.items()[0].request).toEqual({
    url: "/a",
    method: "GET",
    headers: { "user-agent": "curl" },
  });
});

describe("Vercel's request context", () => {
  const contexts = new AsyncLocalStorage();
  const request = (more, work) => contexts.run({ waitUntil() {}, ...more }, work);
  beforeEach(() => {
    vi.stubGlobal(Symbol.for("@vercel/request-context"), { get: () => contexts.getStore() ?? {} });
  });

  test("gives an unwrapped request a scope of its own", async () => {
    const visit = (user) =>
      request({}, async () => {
        if (user) Sentry.setUser({ id: user });
        await new Promise(setImmediate);
        await Sentry.captureRequestError(new Error(`${user}`), { path: "/", method: "GET" }, {});
      });
    await Promise.all([visit("alice"), visit("bob"), visit()]);
    const users = ingest.items().map((event) => `${titleOf(event)} ${event.user?.id}`);
    expect(users.sort()).toEqual(["alice alice", "bob bob", "undefined undefined"]);
  });

  test.each(["/cart?page=2", "https://shop.test/cart?page=2"])(
    "gives a capture in an unwrapped route its request, from %s",
    async (url) => {
      await request({ url, headers: { host: "shop.test", "user-agent": "curl" } }, async () => {
        await new Promise(setImmediate);
        Sentry.captureMessage("empty cart");
      });
      expect((await ingest.take())[0].request).toEqual({
        url: "https://shop.test/cart?page=2",
        headers: { "user-agent": "curl" },
      });
    },
  );

  test("its deadline is the limit, and without one there is none", async () => {
    const timers = vi.spyOn(globalThis, "setTimeout");
    const hang = Sentry.wrapHandler(() => new Promise(() => {}));
    request({}, hang);
    expect(timers).not.toHaveBeenCalled();
    request({ deadline: new Date(Date.now() + 500).toISOString() }, hang);
    expect(thrownIn((await ingest.take())[0]).type).toBe("TimeoutError");
  });
});

describe("Lambda", () => {
  const lambda = (remainingMs) => ({
    getRemainingTimeInMillis: () => remainingMs,
    awsRequestId: "req-1",
    functionName: "resize",
  });

  test("the remaining time sets the limit", async () => {
    const aborted = Promise.withResolvers();
    Sentry.wrapHandler(
      () => new Promise(() => Sentry.getAbortSignal().addEventListener("abort", aborted.resolve)),
    )({}, lambda(1600));
    await aborted.promise;
    const [event] = await ingest.take();
    expect(titleOf(event)).toContain("160 ms before");
    expect(event).toMatchObject({
      transaction: "resize",
      contexts: { "aws.lambda": { aws_request_id: "req-1" } },
    });
  });

  test("the handler keeps its length, name, streaming mark and `this`", async () => {
    const streaming = Symbol.for("aws.lambda.runtime.handler.streaming");
    function stream(_event, _stream, _context) {
      return this;
    }
    const wrapped = Sentry.wrapHandler(Object.assign(stream, { [streaming]: "response" }));
    expect([wrapped.length, wrapped.name, wrapped[streaming]]).toEqual([3, "stream", "response"]);
    expect(await wrapped.call("self", {}, {}, lambda(9000))).toBe("self");
  });

  test("a callback handler's error is reported before the call ends", async () => {
    const wrapped = Sentry.wrapHandler(
      (_event, _context, callback) => void setTimeout(callback, 1, new Error("by callback")),
    );
    const seen = await new Promise((resolve) =>
      wrapped({}, lambda(9000), (error) => resolve([error.message, ingest.items().map(titleOf)])),
    );
    expect(seen).toEqual(["by callback", ["by callback"]]);
  });
});

test("captureRequestError fits Next.js, and skips its control flow", async () => {
  const request = {
    path: "/blog/1?token=t",
    method: "GET",
    headers: { accept: ["a", "b"], cookie: "c" },
  };
  const context = { routerKind: "App Router", routePath: "/blog/[id]", routeType: "render" };
  for (const digest of ["NEXT_REDIRECT;replace;/", "NEXT_HTTP_ERROR_FALLBACK;404", "123"]) {
    await Sentry.captureRequestError(
      Object.assign(new Error("render failed"), { digest }),
      request,
      context,
    );
  }
  expect(ingest.items()).toMatchObject([
    {
      transaction: "GET /blog/[id]",
      request: { url: "/blog/1?token=[Filtered]", headers: { accept: "a,b" } },
      contexts: { nextjs: { digest: "123", route_type: "render" } },
    },
  ]);
  expect(thrownIn(ingest.items()[0]).mechanism.handled).toBe(false);
});

test("without init, the variables configure it", async () => {
  const script = `import * as Sentry from "kinglet/serverless";
    await Sentry.wrapHandler(() => Sentry.captureMessage("m"))();`;
  const env = { SENTRY_DSN: ingest.dsn, SENTRY_RELEASE: "r9" };
  await runOk(process.execPath, ["--input-type=module", "-e", script], { env });
  expect(ingest.items()).toMatchObject([{ release: "r9" }]);
});
