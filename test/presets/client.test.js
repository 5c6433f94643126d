// What `createClient` does in every preset.

import { setTimeout as pause } from "node:timers/promises";
import * as full from "kinglet";
import * as tiny from "kinglet/tiny";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { fail, revokedProxy, watchWarnings } from "../support/client.js";
import { answer, crumbsOf, startIngest, thrownIn, titleOf } from "../support/ingest.js";

const SECRET = "Zq7madeUp9Xw";
const perRequest = { context: { waitUntil() {} } };

class PaymentError extends Error {}

describe.each(Object.entries({ full, tiny }))("%s", (_, { createClient }) => {
  async function connect(options, ...script) {
    const ingest = await startIngest(...script);
    return { ingest, client: createClient({ dsn: ingest.dsn, ...options }) };
  }

  async function eventOf(act, options) {
    const { ingest, client } = await connect(options);
    await act(client);
    expect(ingest.items()).toHaveLength(1);
    return ingest.items()[0];
  }

  test("an error arrives with its names, its frames and its id", async () => {
    const names = { release: "1.2", environment: "staging", dist: "7", serverName: "edge" };
    const { ingest, client } = await connect({ ...names, headers: { "x-team": "shop" } });
    const stack =
      "TypeError: no\n    at pay (index.js:3:9)\n    at async run (node_modules/a/b.js:1:2)";
    const delivery = await client.captureException(Object.assign(new TypeError("no"), { stack }));

    const [{ url, header, headers }] = ingest.requests;
    expect(delivery).toEqual({ eventId: client.lastEventId(), status: "sent" });
    expect(url).toMatch(`/api/42/envelope/?sentry_version=7&sentry_key=${ingest.key}&`);
    expect([header.event_id, headers["x-team"]]).toEqual([delivery.eventId, "shop"]);
    const [event] = ingest.items();
    expect(event).toMatchObject({
      event_id: expect.stringMatching(/^[\da-f]{32}$/),
      timestamp: expect.closeTo(Date.now() / 1000, -2),
      level: "error",
      platform: "javascript",
      release: "1.2",
      environment: "staging",
      dist: "7",
      server_name: "edge",
      sdk: { settings: { infer_ip: "never" } },
    });
    expect(thrownIn(event)).toMatchObject({
      type: "TypeError",
      value: "no",
      mechanism: { type: "generic", handled: true },
      stacktrace: {
        frames: [
          { function: "run", filename: "node_modules/a/b.js", in_app: false },
          { function: "pay", filename: "/index.js", lineno: 3, colno: 9, in_app: true },
        ],
      },
    });
  });

  test.for([
    ["a string", "out of stock", "Error", "out of stock"],
    ["a number", 404, "Error", "404"],
    ["undefined", undefined, "Error", "undefined"],
    ["an object", { code: 7 }, "Error", '{"code":7}'],
    ["an object with a message", { name: "Busy", message: "later" }, "Busy", "later"],
    ["a wrapped error", { error: new RangeError("far") }, "RangeError", "far"],
    ["a class with no name", new PaymentError("unpaid"), "PaymentError", "unpaid"],
    ["only a code", Object.assign(new Error(), { code: "EPIPE" }), "Error", "EPIPE"],
    ["only a cause", new Error("", { cause: new Error("deep") }), "Error", "deep"],
    ["indented JSON", new Error('[\n  {\n    "a": 1\n  }\n]'), "Error", '[ { "a": 1 } ]'],
  ])("%s has a title", async ([, thrown, type, value]) => {
    const event = await eventOf((client) => client.captureException(thrown));
    expect(thrownIn(event)).toMatchObject({ type, value });
  });

  test("causes and groups are linked, each once, up to ten", async () => {
    const first = new Error("first");
    const group = new AggregateError([first, "second"], "group");
    first.cause = group;
    const event = await eventOf((client) =>
      client.captureException(new Error("top", { cause: group })),
    );
    expect(event.exception.values.map(({ value, mechanism }) => [value, mechanism])).toMatchObject([
      ["second", { source: "errors[1]", exception_id: 3, parent_id: 1, type: "chained" }],
      ["first", { source: "errors[0]", exception_id: 2, parent_id: 1 }],
      ["group", { source: "cause", exception_id: 1, parent_id: 0, is_exception_group: true }],
      ["top", { exception_id: 0 }],
    ]);

    let deep;
    for (let level = 0; level < 30; level++) deep = new Error(`${level}`, { cause: deep });
    const chain = await eventOf((client) => client.captureException(deep));
    expect(chain.exception.values).toHaveLength(10);
  });

  test("a scope's data lies over its parent's, and the capture's over both", async () => {
    const { ingest, client } = await connect({
      initialScope: { tags: { a: "initial", b: "initial" } },
    });
    client.setTags({ b: "root", c: "root", gone: "root" }).setUser({ id: "7" }).setExtra("n", 1);
    client.setContext("cart", { items: 2 }).setContext("old", { a: 1 });
    await client.withScope((scope) => {
      scope.setTags({ c: "inner", d: "inner", gone: undefined, count: 3 }).setContext("old", null);
      scope.setLevel("fatal").setFingerprint(["pay"]).setTransactionName("checkout");
      return client.captureMessage("inner", { tags: { d: "hint" } });
    });
    await client.setUser(null).captureMessage("outer");

    const [inner, outer] = ingest.items();
    expect(inner.tags).toEqual({ a: "initial", b: "root", c: "inner", d: "hint", count: "3" });
    expect(inner).toMatchObject({
      logentry: { formatted: "inner" },
      level: "fatal",
      fingerprint: ["pay"],
      transaction: "checkout",
      user: { id: "7" },
      extra: { n: 1 },
      contexts: { cart: { items: 2 } },
    });
    expect(inner.contexts).not.toHaveProperty("old");
    expect(outer.tags).toEqual({ a: "initial", b: "root", c: "root", gone: "root" });
    expect([outer.level, outer.user, outer.transaction]).toEqual(["info", undefined, undefined]);
  });

  test("a scope keeps its 200 newest tags, and says so", async () => {
    watchWarnings();
    const event = await eventOf((client) => {
      for (let n = 0; n < 200; n++) client.setTag(`t${n}`, "v");
      return client.setTag("t0", "again").setTag("t200", "v").captureMessage("m");
    });
    expect(Object.keys(event.tags)).toHaveLength(200);
    expect([event.tags.t0, event.tags.t1, event.tags.t200]).toEqual(["again", undefined, "v"]);
  });

  test.for([0, 1, 3, 20])("the newest %i breadcrumbs are kept, in order", async (size) => {
    const messages = Array.from({ length: 47 }, (_, n) => `${n}`);
    const event = await eventOf(
      (client) => {
        for (const message of messages.slice(0, 45)) client.addBreadcrumb({ message });
        return client.withScope((scope) => {
          for (const message of messages.slice(45)) scope.addBreadcrumb({ message });
          return scope.captureMessage("m");
        });
      },
      size === 20 ? {} : { maxBreadcrumbs: size },
    );
    expect(crumbsOf(event).map(({ message }) => message)).toEqual(messages.slice(47 - size));
  });

  test("breadcrumbs keep their order after they are cleared, or more are merged in", async () => {
    const add = (scope, messages) =>
      [...messages].map((message) => scope.addBreadcrumb({ message }));
    const { ingest, client } = await connect({ maxBreadcrumbs: 3 });
    add(client, "abcd");
    client.clearBreadcrumbs();
    add(client, "efg");
    await client.captureMessage("cleared");
    add(client, "h");
    client.update({ breadcrumbs: [{ message: "i" }] });
    await client.captureMessage("merged");
    add(client, "j");
    await client.captureMessage("added");
    const trails = ingest.items().map((event) =>
      crumbsOf(event)
        .map(({ message }) => message)
        .join(""),
    );
    expect(trails).toEqual(["efg", "ghi", "hij"]);
  });

  test("breadcrumbs that are no list are left out, and their event is sent", async () => {
    watchWarnings();
    const event = await eventOf((client) =>
      client.addBreadcrumb({ message: "a" }).captureEvent({ message: "m", breadcrumbs: { n: 1 } }),
    );
    expect(crumbsOf(event).map(({ message }) => message)).toEqual(["a"]);
  });

  test("a scope that is 20,000 deep has all that was set on the way", async () => {
    const event = await eventOf((client) => {
      let scope = client.setUser({ id: "7" });
      for (let depth = 0; depth < 20_000; depth++)
        scope = scope.withScope((inner) =>
          inner.setTag("depth", depth).addBreadcrumb({ message: `${depth}` }),
        );
      return scope.captureMessage("deep");
    });
    expect(event).toMatchObject({ user: { id: "7" }, tags: { depth: "19999" } });
    expect(crumbsOf(event).map(({ message }) => message - 19_980)).toEqual([...Array(20).keys()]);
  });

  test("a breadcrumb is a snapshot, which beforeBreadcrumb may change or drop", async () => {
    const beforeBreadcrumb = (crumb) => (crumb.message ? { ...crumb, category: "seen" } : null);
    const data = { cart: { items: 1 } };
    const event = await eventOf(
      (client) => {
        client.addBreadcrumb({ message: "cleared" }).clearBreadcrumbs();
        client.addBreadcrumb({ message: "kept", data }).addBreadcrumb({ category: "dropped" });
        data.cart.items = 2;
        return client.captureMessage("m");
      },
      { beforeBreadcrumb },
    );
    const timestamp = expect.closeTo(Date.now() / 1000, -2);
    expect(crumbsOf(event)).toEqual([
      { message: "kept", category: "seen", data: { cart: { items: 1 } }, timestamp },
    ]);
  });

  test.for([
    "Could not open a voice session: 429",
    "Could not renew the token: Unauthorized",
    'select 1 where "token" = ? and "secret" = $1',
    "Error getting session: TypeError: fetch failed",
    "at /app/invitations/accept-the-invitation.js",
    "ssh://git@code.test/shop.git",
    { routeKey: "GET /orders/{id}", "gen_ai.response.time_to_first_token": 0.4 },
    { "x-ratelimit-reset-tokens": "6m0s", code: "E_LATE", payload: { a: 1 } },
  ])("%j is no secret", async (value) => {
    const { client, ingest } = await connect();
    await client.captureMessage("boom", { extra: { value: [value] } });
    expect(ingest.items()[0].extra.value).toEqual([value]);
  });

  test.for([
    'OAuth: {"grant_type":"refresh_token","refresh_token":"Hq4madeUp7Rt2Kd9"}',
    "GET /reset-password/Hq4madeUp7Rt2Kd9",
    "GET /accounts/reset/MQ/Hq4madeUp7Rt2Kd9/",
    "Invalid token: Hq4madeUp7Rt2Kd9",
    "Invalid API key: Hq4madeUp7Rt2Kd9",
    "password=?Hq4madeUp7Rt2Kd9",
    "Failing row contains (4, Hq4madeUp7Rt2Kd9).",
    "hash $2b$10$Hq4madeUp7Rt2Kd9Hq4madeUp7Rt2Kd9",
    { grant_type: "authorization_code", code: "Hq4madeUp7Rt2Kd9" },
    { teamKey: "a/Hq4madeUp7Rt2Kd9" },
  ])("%j has a secret", async (value) => {
    const { client, ingest } = await connect();
    await client.captureMessage("boom", { extra: { value: [value] } });
    expect(JSON.stringify(ingest.items()[0].extra)).toMatch(/^(?!.*Hq4).*Filtered/);
  });

  test("hooks run in order on a scrubbed copy, and what they add is scrubbed", async () => {
    const error = new Error(`token=${SECRET}`);
    const seen = [];
    const beforeSend = async (event, hint) => {
      seen.push(thrownIn(event).value, event.tags.by, hint.originalException === error);
      return { ...event, extra: { password: SECRET } };
    };
    const event = await eventOf(
      (client) =>
        client
          .addEventProcessor(undefined)
          .addEventProcessor((event) => ({ ...event, tags: { by: "processor" } }))
          .captureException(error),
      { beforeSend },
    );
    expect(seen).toEqual(["token=[Filtered]", "processor", true]);
    expect(event.extra).toEqual({ password: "[Filtered]" });
  });

  test.for([
    ["before_send", { beforeSend: () => null }],
    ["callback_error", { beforeSend: () => fail() }],
    ["callback_error", { beforeSend: () => true }],
    ["sample_rate", { sampleRate: 0 }],
    ["disabled", { enabled: false }],
    ["disabled", { enabled: "false" }],
    ["disabled", { dsn: undefined }],
    ["disabled", { dsn: "https://ingest.test/1" }],
    ["queue_overflow", { ...perRequest, maxEventsPerInvocation: 0 }],
  ])("an event is dropped as %s with %o", async ([reason, options]) => {
    watchWarnings();
    const onDelivery = vi.fn();
    const { ingest, client } = await connect({ ...options, onDelivery });
    const delivery = await client.captureMessage("m");
    expect(delivery).toMatchObject({ status: "dropped", reason });
    expect([ingest.items(), onDelivery.mock.calls]).toEqual([[], [[delivery]]]);
  });

  test("secrets are removed by key, by name and by shape", async () => {
    const jwt = `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${SECRET}${SECRET}`;
    const request = new Request(`https://shop.test/pay?access_token=${SECRET}&page=2`, {
      headers: { authorization: `Bearer ${SECRET}`, cookie: `id=${SECRET}`, accept: "*/*" },
    });
    const extra = {
      apiKey: SECRET,
      otpCode: SECRET,
      passcode: SECRET,
      query: `${new URLSearchParams({ "user[password]": SECRET })}`,
      list: JSON.stringify({ apiKeys: [SECRET] }),
      headers: new Headers({ "x-auth-token": SECRET }),
      pairs: [["password", SECRET]],
      texts: [`postgres://app:${SECRET}@db/x`, `sent Bearer ${SECRET}`, jwt],
      key: ["sk", "live", SECRET + SECRET].join("_"),
      plain: "order 42",
    };
    const event = await eventOf(
      (client) =>
        client
          .addBreadcrumb({ message: `{"password":"${SECRET}"}`, data: { token: SECRET } })
          .captureException(new Error(`deploy --token ${SECRET}`), { extra }),
      { request },
    );
    expect(JSON.stringify(event)).not.toContain(SECRET);
    expect(event.extra.plain).toBe("order 42");
    expect(event.request).toEqual({
      method: "GET",
      url: "https://shop.test/pay?access_token=[Filtered]&page=2",
      headers: { accept: "*/*" },
    });
  });

  test("a value that cannot be read spoils only itself", async () => {
    const circular = { name: "a" };
    circular.self = circular;
    const extra = {
      circular,
      revoked: revokedProxy(),
      getter: Object.defineProperty({ a: 1 }, "b", { enumerable: true, get: fail }),
      others: [1n, Number.NaN, new Date(0), new Map([["a", 1]]), new Set([1]), new Uint8Array(3)],
      surrogate: "a\ud800",
      deep: { a: { b: { c: { d: { e: 1 } } } } },
    };
    const event = await eventOf((client) => client.captureMessage("m", { extra }));
    expect(event.extra).toEqual({
      circular: { name: "a", self: "[Circular]" },
      revoked: "[Unreadable]",
      getter: { a: 1, b: "[Unreadable]" },
      others: ["1", "NaN", "1970-01-01T00:00:00.000Z", { a: 1 }, [1], "[Binary: 3 bytes]"],
      surrogate: "a\ufffd",
      deep: { a: { b: { c: { d: "[Object]" } } } },
    });
  });

  test.for([4096, 20_000])("an event keeps within %i bytes, and keeps its error", async (bytes) => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, note: '"é😀'.repeat(50) }));
    const { ingest, client } = await connect({ maxEventBytes: bytes });
    await client.captureException({ message: "large", stack: "" }, { extra: { rows } });
    const [event] = ingest.items();
    expect(Buffer.byteLength(JSON.stringify(event))).toBeLessThanOrEqual(bytes);
    expect([titleOf(event), event.tags]).toEqual(["large", { "kinglet.truncated": "true" }]);
  });

  const errorAt = (...calls) =>
    Object.assign(new Error("no"), { stack: ["Error: no", ...calls].join("\n    at ") });
  const framesIn = (event) => thrownIn(event).stacktrace.frames;

  test("a frame's function and file are scrubbed, each time that they come by", async () => {
    const { ingest, client } = await connect();
    const call = `pay token=${SECRET} \ud800 (https://cdn.test/a.js?key=${SECRET}:3:9)`;
    await client.captureException(errorAt(call));
    await client.captureException(errorAt(call));
    const filename = "https://cdn.test/a.js?key=[Filtered]";
    const frame = { function: "pay token=[Filtered] \ufffd", filename, abs_path: filename };
    expect(ingest.items().map(framesIn)).toMatchObject([[frame], [frame]]);
  });

  test("a frame's function and file keep within the longest string", async () => {
    const calls = [`${"f".repeat(10_000)} (a.js:1:1)`, `pay (${"d/".repeat(5000)}a.js:1:1)`];
    for (const call of calls) {
      const [frame] = framesIn(await eventOf((client) => client.captureException(errorAt(call))));
      expect(Math.max(frame.function.length, frame.filename.length)).toBeLessThanOrEqual(8192);
    }
  });

  test("what a hook does to a frame reaches no other event", async () => {
    const { ingest, client } = await connect();
    await client.withScope((scope) =>
      scope
        .addEventProcessor((event) => {
          framesIn(event)[0].function = "renamed";
          return event;
        })
        .captureException(errorAt("pay (index.js:3:9)")),
    );
    await client.captureException(errorAt("pay (index.js:3:9)"));
    expect(ingest.items().map((event) => framesIn(event)[0].function)).toEqual(["renamed", "pay"]);
  });

  test("frames that do not fit the budget lose their outermost callers", async () => {
    const calls = Array.from({ length: 50 }, (_, n) => `step${n} (lib/checkout.js:${n + 1}:1)`);
    const { ingest, client } = await connect({ maxEventBytes: 3000 });
    await client.captureException(errorAt(...calls));
    const [event] = ingest.items();
    expect(JSON.stringify(event).length).toBeLessThanOrEqual(3000);
    expect([framesIn(event).at(-1).function, event.tags]).toEqual([
      "step0",
      { "kinglet.truncated": "true" },
    ]);
  });

  test("a file in the frames is named with its debug ID", async () => {
    const at = (file) => `Error\n    at ${file}:1:1`;
    vi.stubGlobal("_sentryDebugIds", { [at("index.js")]: "id-1", [at("other.js")]: "id-2" });
    const event = await eventOf((client) => client.captureException({ stack: at("index.js") }));
    expect(event.debug_meta.images).toEqual([
      { type: "sourcemap", code_file: "/index.js", debug_id: "id-1" },
    ]);
  });

  test.for([
    [429, { "retry-after": "30" }, 30],
    [429, {}, 60],
    [200, { "x-sentry-rate-limits": "900:transaction, 5:default;error:org" }, 5],
  ])("after a %i with %o nothing is sent for %i s", async ([status, headers, seconds]) => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const { ingest, client } = await connect({}, answer.status(status, headers));
    await client.captureMessage("first");
    vi.advanceTimersByTime(seconds * 1000 - 1);
    const limited = await createClient({ dsn: ingest.dsn }).captureMessage("limited");
    expect([limited.reason, ingest.requests.length]).toEqual(["ratelimit_backoff", 1]);
    vi.advanceTimersByTime(1);
    expect(await client.captureMessage("later")).toMatchObject({ status: "sent" });
  });

  test("a send ends at its deadline, and flush says whether all had ended", async () => {
    watchWarnings();
    const { ingest, client } = await connect({ sendTimeoutMs: 300 }, answer.stall);
    const delivery = client.captureMessage("m");
    expect([await client.flush(1), await client.flush()]).toEqual([false, true]);
    expect(await delivery).toMatchObject({ status: "failed", reason: "network_error" });
    await expect.poll(() => ingest.requests.map(({ isClosed }) => isClosed)).toEqual([true]);
  });

  test("a refusal is a failure with its status", async () => {
    const { client } = await connect({ onDelivery() {} }, answer.status(403));
    expect(await client.captureMessage("m")).toMatchObject({
      status: "failed",
      reason: "send_error",
      statusCode: 403,
    });
  });

  test("a tunnel learns the DSN from the envelope", async () => {
    const tunnel = await startIngest();
    const dsn = "https://key@ingest.test/9";
    await createClient({ dsn, tunnel: `${tunnel.origin}/t` }).captureMessage("m");
    expect(tunnel.requests).toMatchObject([{ url: "/t", header: { dsn } }]);
  });

  test("a request's client sends 25 events, 10 more unhandled ones, and one more every 5 s", async () => {
    watchWarnings();
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const { client } = await connect(perRequest);
    const sentOf = async (count, hint) => {
      const captures = Array.from({ length: count }, () =>
        client.captureException(new Error(), hint),
      );
      return (await Promise.all(captures)).filter(({ status }) => status === "sent").length;
    };
    expect([await sentOf(30), await sentOf(30, { mechanism: { handled: false } })]).toEqual([
      25, 10,
    ]);
    vi.advanceTimersByTime(10_000);
    expect(await sentOf(5)).toBe(2);
  });

  test("a request's client sends one error once, and hands each send to waitUntil", async () => {
    const pending = [];
    const { ingest, client } = await connect({
      context: { waitUntil: (work) => pending.push(work) },
    });
    const error = new Error("once");
    for (const thrown of [error, error, "text", "text"]) client.captureException(thrown);
    const deliveries = await Promise.all(pending);
    expect(deliveries.map(({ reason }) => reason)).toEqual([
      undefined,
      "duplicate",
      undefined,
      undefined,
    ]);
    expect(deliveries[1].eventId).toBe(deliveries[0].eventId);
    expect(ingest.items().map(titleOf).sort()).toEqual(["once", "text", "text"]);
  });

  test("an error that found no room is sent when it comes by again, as its scope then was", async () => {
    watchWarnings();
    const { ingest, client } = await connect({ ...perRequest, maxEventsPerInvocation: 0 });
    const error = new Error("again");
    await client.captureException(error);
    const again = client
      .setTag("step", "then")
      .captureException(error, { mechanism: { handled: false } });
    client.setTag("step", "later");
    await again;
    expect(ingest.items()).toMatchObject([{ tags: { step: "then" } }]);
  });

  test("flush waits for onDelivery, and a waitUntil that throws loses nothing", async () => {
    watchWarnings();
    const heard = [];
    const onDelivery = async ({ status }) => heard.push(await pause(20, status));
    const { client } = await connect({ context: { waitUntil: fail }, onDelivery });
    client.captureMessage("m");
    expect([await client.flush(), heard]).toEqual([true, ["sent"]]);
  });

  test("flush does not wait for an item that a frozen request left 15 minutes ago", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const beforeSend = (event) => (event.message === "frozen" ? new Promise(() => {}) : event);
    const { client } = await connect({ beforeSend });
    client.captureMessage("frozen");
    vi.advanceTimersByTime(15 * 60_000);
    client.captureMessage("later");
    expect(await client.flush(5000)).toBe(true);
  });

  test("a cause is as handled as its error", async () => {
    const error = new Error("top", { cause: new Error("cause") });
    const event = await eventOf((client) =>
      client.captureException(error, { mechanism: { handled: false } }),
    );
    expect(event.exception.values.map(({ mechanism }) => mechanism.handled)).toEqual([
      false,
      false,
    ]);
  });

  test("a client that outlives requests has no cap and no duplicates", async () => {
    const { ingest, client } = await connect();
    const error = new Error("again");
    await Promise.all(Array.from({ length: 30 }, () => client.captureException(error)));
    expect(ingest.items()).toHaveLength(30);
  });
});
