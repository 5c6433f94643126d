import { readFileSync } from "node:fs";
import { createClient } from "kinglet";
import { describe, expect, test, vi } from "vitest";
import {
  connect,
  eventFor,
  eventOf,
  fail,
  revokedProxy,
  watchWarnings,
} from "../support/client.js";
import { answer, titleOf } from "../support/ingest.js";

const context = { waitUntil() {} };

test("an exception arrives as a complete envelope", async () => {
  const { ingest, client } = await connect({
    release: "1.2.3",
    environment: "staging",
    dist: "7",
    serverName: "edge",
  });
  const delivery = await client.captureException(new TypeError("boom"));
  const [event] = await ingest.take();
  const [{ url, header, headers }] = ingest.requests;
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));

  expect(delivery).toEqual({ eventId: expect.stringMatching(/^[\da-f]{32}$/), status: "sent" });
  expect(client.lastEventId()).toBe(delivery.eventId);
  expect(url).toBe(
    `/api/42/envelope/?sentry_version=7&sentry_key=${ingest.key}&sentry_client=kinglet.javascript/${version}`,
  );
  expect(headers["content-type"]).toBe("application/x-sentry-envelope");
  expect(headers["user-agent"]).toBe(`kinglet.javascript/${version}`);
  expect(headers["x-sentry-auth"]).toBeUndefined();
  expect(header).toEqual({
    event_id: delivery.eventId,
    sent_at: expect.stringMatching(/^\d{4}-.*Z$/),
  });
  expect(event).toMatchObject({
    event_id: delivery.eventId,
    platform: "javascript",
    level: "error",
    release: "1.2.3",
    environment: "staging",
    dist: "7",
    server_name: "edge",
    sdk: { name: "kinglet.javascript", version, settings: { infer_ip: "never" } },
    exception: {
      values: [{ type: "TypeError", value: "boom", mechanism: { type: "generic", handled: true } }],
    },
  });
  expect(event.timestamp).toBeCloseTo(Date.now() / 1000, -3);
});

test("messages and ready-made events arrive", async () => {
  const { ingest, client } = await connect();
  await client.captureMessage("plain");
  await client.captureMessage("loud", "warning");
  await client.captureMessage("tagged", { level: "fatal", tags: { a: "1" } });
  await client
    .setTag("scope", "yes")
    .captureEvent({ message: "made", level: "debug", logger: "jobs", tags: { own: "yes" } });
  expect(await ingest.take(4)).toMatchObject([
    { logentry: { formatted: "plain" }, level: "info" },
    { level: "warning" },
    { level: "fatal", tags: { a: "1" } },
    {
      logentry: { formatted: "made" },
      level: "debug",
      logger: "jobs",
      tags: { scope: "yes", own: "yes" },
    },
  ]);
});

describe("the second argument", () => {
  const data = {
    tags: { a: "1" },
    extra: { b: 2 },
    user: { id: "u" },
    level: "warning",
    fingerprint: ["f"],
    contexts: { cart: { items: 3 } },
  };

  test.each([
    ["a capture context", data],
    ["a hint", { captureContext: data }],
    ["a callback", (scope) => scope.update(data)],
  ])("may be %s, and applies to that event alone", async (_, hint) => {
    const { ingest, client } = await connect();
    await client.captureException(new Error("first"), hint);
    await client.captureException(new Error("second"));
    const [first, second] = await ingest.take(2);
    expect(first).toMatchObject(data);
    expect([second.tags?.a, second.extra, second.user, second.level]).toEqual([
      undefined,
      undefined,
      undefined,
      "error",
    ]);
  });
});

test("a message is info and an event an error, unless the scope says otherwise", async () => {
  const { ingest, client } = await connect();
  await client.captureMessage(404);
  await client.captureEvent({ message: "made" });
  await client.setLevel("fatal").captureMessage("scoped");
  expect((await ingest.take(3)).map((event) => [titleOf(event), event.level])).toEqual([
    ["404", "info"],
    ["made", "error"],
    ["scoped", "fatal"],
  ]);
});

test("given a context, each capture is registered with it", async () => {
  const waitUntil = vi.fn();
  const { client } = await connect({ context: { waitUntil } });
  const delivery = client.captureMessage("kept alive");
  expect(waitUntil).toHaveBeenCalledExactlyOnceWith(delivery);
  await delivery;
});

test("no capture throws or rejects, whatever it is given", async () => {
  watchWarnings();
  const { client } = await connect({
    context: { waitUntil: fail },
    onDelivery: async () => fail(),
  });
  const deliveries = await Promise.all([
    client.captureException(revokedProxy(), revokedProxy()),
    client.captureException(new Error("a"), fail),
    client.captureMessage(undefined),
    client.captureMessage(Symbol("s"), 7),
    client.captureEvent(null),
    client.captureEvent(revokedProxy()),
    client.captureEvent({ exception: 5, breadcrumbs: "no" }),
  ]);
  for (const { status } of deliveries) expect(["sent", "failed"]).toContain(status);
});

describe("a dropped capture names its reason and sends nothing", () => {
  test.each([
    ["disabled", { enabled: false }],
    ["disabled", { dsn: undefined }],
    ["disabled", { dsn: "" }],
    ["sample_rate", { sampleRate: 0 }],
    ["ignored", { ignoreErrors: ["boo"] }],
    ["ignored", { ignoreErrors: [/^TypeError: boom$/g] }],
    ["before_send", { beforeSend: () => null }],
    ["before_send", { beforeSend: async () => undefined }],
    ["callback_error", { beforeSend: () => fail() }],
    ["callback_error", { beforeSend: async () => fail() }],
    ...[true, "event", {}, [], new Response()].map((result) => [
      "callback_error",
      { beforeSend: () => result },
    ]),
    ["ignored", { ignoreErrors: [/^(?=.*oo)/] }],
    ["event_processor", { integrations: [{ name: "Drop", processEvent: () => null }] }],
  ])("%s: %o", async (reason, options) => {
    const onDelivery = vi.fn();
    const warnings = watchWarnings();
    const { ingest, client } = await connect({ ...options, onDelivery });
    for (let round = 0; round < 2; round++) {
      const delivery = await client.captureException(new TypeError("boom"));
      expect(delivery).toMatchObject({ status: "dropped", reason });
      expect(onDelivery).toHaveBeenLastCalledWith(delivery);
    }
    expect([ingest.requests, warnings()]).toEqual([[], []]);
  });
});

test("ignoreErrors sees the text as it was thrown", async () => {
  const { client } = await connect({ ignoreErrors: ["token=abc", /^Error: declined$/, /end$/] });
  class PaymentError extends Error {}
  const thrown = [
    new Error("token=abc"),
    new PaymentError("declined"),
    `${"x".repeat(9000)} end`,
    new Error("other"),
  ];
  const deliveries = await Promise.all(thrown.map((each) => client.captureException(each)));
  expect(deliveries.map(({ reason }) => reason)).toEqual([
    "ignored",
    "ignored",
    "ignored",
    undefined,
  ]);
});

test("sampleRate is the share that is kept", async () => {
  const { client } = await connect({ sampleRate: 0.25 });
  vi.spyOn(Math, "random").mockReturnValueOnce(0.24).mockReturnValueOnce(0.25);
  const deliveries = await Promise.all([client.captureMessage("a"), client.captureMessage("b")]);
  expect(deliveries.map(({ status }) => status)).toEqual(["sent", "dropped"]);
});

test("hooks run in order on the scrubbed event, and what they add is bounded and scrubbed", async () => {
  const error = new Error("boom");
  const seen = [];
  const step = (name) => async (event, hint) => {
    seen.push([name, event.extra.password, hint.originalException]);
    const loop = { password: "added", big: "x".repeat(1e6) };
    loop.self = loop;
    return { ...event, extra: { ...event.extra, [name]: loop } };
  };
  const event = await eventOf(
    (client) =>
      client
        .addEventProcessor(step("processor"))
        .captureException(error, { extra: { password: "hunter2" } }),
    {
      beforeSend: step("beforeSend"),
      integrations: [{ name: "Own", processEvent: step("integration") }],
    },
  );
  expect(seen).toEqual(
    ["integration", "processor", "beforeSend"].map((name) => [name, "[Filtered]", error]),
  );
  expect(event.extra.beforeSend).toEqual({
    password: "[Filtered]",
    big: expect.stringMatching(/^x+\.\.\.$/),
    self: "[Circular]",
  });
});

test("a hook that edits frames does not spoil later events", async () => {
  const error = new Error("boom");
  await eventFor(error, undefined, {
    beforeSend(event) {
      for (const frame of event.exception.values[0].stacktrace.frames) frame.filename = "edited";
      return event;
    },
  });
  expect(JSON.stringify(await eventFor(error))).not.toContain("edited");
});

describe("duplicates", () => {
  test("one error object is one event within an invocation", async () => {
    const { client } = await connect({ context });
    const error = new Error("once");
    const first = await client.captureException(error);
    expect(await client.captureException(error)).toEqual({
      eventId: first.eventId,
      status: "dropped",
      reason: "duplicate",
    });
    expect(client.lastEventId()).toBe(first.eventId);
  });

  test("a hook that captures its own error starts no loop", async () => {
    const { ingest, client } = await connect({ context });
    client.addEventProcessor(
      (event, hint) => client.captureException(hint.originalException) && event,
    );
    await client.captureException(new Error("once"));
    expect([await client.flush(), ingest.items().length]).toEqual([true, 1]);
  });

  test("equal strings are separate faults", async () => {
    const { ingest, client } = await connect({ context });
    await Promise.all([client.captureException("timeout"), client.captureException("timeout")]);
    expect(await ingest.take(2)).toHaveLength(2);
  });

  test("a client that outlives requests neither merges nor caps them", async () => {
    const { ingest, client } = await connect();
    const error = new Error("shared");
    for (let request = 0; request < 30; request++) await client.captureException(error);
    expect(await ingest.take(30)).toHaveLength(30);
  });
});

test("events per invocation are capped", async () => {
  const { client } = await connect({ context });
  const deliveries = await Promise.all(
    Array.from({ length: 27 }, (_, n) => client.captureMessage(`m${n}`)),
  );
  expect(deliveries.map(({ status, reason }) => reason ?? status)).toEqual([
    ...Array(25).fill("sent"),
    "queue_overflow",
    "queue_overflow",
  ]);
});

test("flush tells whether every capture has ended", async () => {
  let release;
  const { ingest, client } = await connect({ sendTimeoutMs: 30_000 }, (response) => {
    release = () => answer.ok(response);
  });
  expect(await client.flush(1)).toBe(true);
  client.captureMessage("slow");
  expect(await client.flush(20)).toBe(false);
  await vi.waitUntil(() => release, 10_000);
  release();
  expect(await client.flush()).toBe(true);
  expect((await ingest.take()).map(titleOf)).toEqual(["slow"]);
});

test("debug logs each delivery", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const delivery = await createClient({ debug: true }).captureMessage("off");
  expect(log).toHaveBeenCalledWith("[kinglet]", delivery);
});

test.each([
  ["release", "feat/x", "feat-x"],
  ["release", "LATEST", "LATEST-"],
  ["release", "r".repeat(300), "r".repeat(200)],
  ["environment", "a\\b\tc", "a-b-c"],
  ["environment", "none", "none-"],
  ["dist", "1 (beta)", "1--beta-"],
])("the %s %j is repaired, with one warning", async (field, given, repaired) => {
  const warnings = watchWarnings();
  await eventFor("first", undefined, { [field]: given });
  expect((await eventFor("second", undefined, { [field]: given }))[field]).toBe(repaired);
  expect(warnings()).toEqual([expect.stringContaining(`${field} "${given}"`)]);
});

test("attachments travel with their event, up to 1 MiB", async () => {
  const warnings = watchWarnings();
  const { ingest, client } = await connect();
  client.addAttachment({ filename: "note.txt", data: "größe\nzwei", contentType: "text/plain" });
  await client.captureException(new Error("boom"), {
    attachments: [
      { filename: "huge.bin", data: new Uint8Array(2 ** 20) },
      null,
      { filename: "wrong.bin", data: new ArrayBuffer(1) },
      { filename: "small.bin", data: new Uint8Array([0, 10, 255]) },
    ],
  });
  const [, note, small, ...rest] = ingest.requests[0].items;
  expect(note[0]).toEqual({
    type: "attachment",
    length: 12,
    filename: "note.txt",
    content_type: "text/plain",
  });
  expect(new TextDecoder().decode(note[1])).toBe("größe\nzwei");
  expect([[...small[1]], rest]).toEqual([[0, 10, 255], []]);
  expect(warnings()).toEqual([expect.stringContaining("1 MiB")]);
});
