import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { connect, eventFor, eventOf, fail, revokedProxy } from "../../support/client.js";
import { crumbsOf, thrownIn } from "../../support/ingest.js";

const BUDGET = 96 * 1024;
const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
const extraFor = async (extra, options) =>
  (await eventFor(new Error("boom"), { extra }, options)).extra;

test("values that JSON cannot hold are described", async () => {
  const circular = { name: "loop" };
  circular.self = circular;
  const shared = { n: 1 };
  const generator = (function* () {
    yield 1;
  })();
  const extra = await extraFor({
    circular,
    twice: [shared, shared],
    big: 2n ** 70n,
    map: new Map([
      ["a", 1],
      ["token", "t"],
    ]),
    set: new Set([1, 2]),
    headers: new Headers({ accept: "*/*", cookie: "c" }),
    pairs: [
      ["Authorization", "abc"],
      ["accept", "*/*"],
    ],
    date: new Date(0),
    invalidDate: new Date(Number.NaN),
    url: new URL("https://shop.test/?token=t"),
    bytes: Buffer.alloc(1e6),
    buffer: new ArrayBuffer(8),
    numbers: [Number.NaN, Number.NEGATIVE_INFINITY, 1.5, 1797730234680123],
    fn() {},
    symbol: Symbol("s"),
    error: Object.assign(new RangeError("inner"), { code: 5 }),
    generator,
    revoked: revokedProxy(),
    badJson: { toJSON: fail },
    selfJson: {
      toJSON() {
        return { again: this };
      },
    },
    lone: { "k\ud83d": "v\ude00" },
  });
  expect(extra).toEqual({
    circular: { name: "loop", self: "[Circular]" },
    twice: [{ n: 1 }, { n: 1 }],
    big: "1180591620717411303424",
    map: { a: 1, token: "[Filtered]" },
    set: [1, 2],
    headers: { accept: "*/*", cookie: "[Filtered]" },
    pairs: [
      ["Authorization", "[Filtered]"],
      ["accept", "*/*"],
    ],
    date: "1970-01-01T00:00:00.000Z",
    invalidDate: null,
    url: "https://shop.test/?token=[Filtered]",
    bytes: "[Binary: 1000000 bytes]",
    buffer: "[Binary: 8 bytes]",
    numbers: ["NaN", "-Infinity", 1.5, 1797730234680123],
    fn: "[Function]",
    symbol: "Symbol(s)",
    error: {
      name: "RangeError",
      message: "inner",
      stack: expect.stringContaining("copy.test.js"),
      code: 5,
    },
    generator: {},
    revoked: "[Unreadable]",
    badJson: "[Unreadable]",
    selfJson: { again: "[Circular]" },
    lone: { "k\ufffd": "v\ufffd" },
  });
  expect(generator.next().value).toBe(1);
});

test("so are a Request, a RegExp, a Blob and an error's cause", async () => {
  const extra = await extraFor({
    request: new Request("https://shop.test/?token=t", { method: "POST", body: "b" }),
    pattern: /a+/g,
    blob: new Blob(["abc"]),
    error: new Error("outer", { cause: new Error("inner") }),
  });
  expect(extra).toMatchObject({
    request: "POST https://shop.test/?token=[Filtered]",
    pattern: "/a+/g",
    blob: "[Blob: 3 bytes]",
    error: { message: "outer", cause: { message: "inner" } },
  });
});

test("keys that are skipped cost budget too", async () => {
  let reads = 0;
  const blank = {};
  const get = () => {
    reads++;
  };
  for (let n = 0; n < 20_000; n++) Object.defineProperty(blank, `k${n}`, { get, enumerable: true });
  expect((await extraFor({ list: Array(10_000).fill(blank), after: 1 })).after).toBe(1);
  expect(reads).toBeLessThan(20_000);
});

test("normalizeDepth ends endless depth", async () => {
  const endless = () => ({
    get next() {
      return endless();
    },
  });
  expect(await extraFor(endless(), { normalizeDepth: 2 })).toEqual({ next: { next: "[Object]" } });
  expect(await extraFor(endless(), { normalizeDepth: Infinity })).toHaveProperty(
    "next.".repeat(8).concat("next"),
  );
});

test("maxValueLength cuts messages, and never through a surrogate pair", async () => {
  const event = await eventFor(new Error("😀".repeat(50)), undefined, { maxValueLength: 20 });
  expect(thrownIn(event).value).toBe(`${"😀".repeat(8)}\ufffd...`);
  expect(thrownIn(event).stacktrace.frames.at(-1).filename).toMatch(/copy\.test\.js$/);
});

describe("the event budget", () => {
  test("reading stops when it is spent, and the neighbours survive", async () => {
    let reads = 0;
    const list = new Proxy(Array(1e6).fill(1), {
      get(target, key) {
        reads++;
        return target[key];
      },
    });
    const event = await eventFor(new Error("boom"), {
      extra: { list, text: "x".repeat(5e7), after: "kept" },
    });
    expect(reads).toBeLessThan(5000);
    expect(event.extra.after).toBe("kept");
    expect(event.tags["kinglet.truncated"]).toBe("true");
  });

  test("old breadcrumbs and extras give way, and the exception stays", async () => {
    const event = await eventOf(
      (client) => {
        for (let n = 0; n < 500; n++) client.addBreadcrumb({ message: `${n} ${"€".repeat(500)}` });
        for (let n = 0; n < 500; n++) client.setExtra(`e${n}`, "\u0001".repeat(5000));
        return client
          .setTag("kept", "yes")
          .captureException(new Error("boom", { cause: new Error("why") }));
      },
      { maxBreadcrumbs: 500 },
    );
    expect(bytesOf(event)).toBeLessThanOrEqual(BUDGET);
    expect(
      event.exception.values.map(({ value, stacktrace }) => [value, stacktrace.frames.length > 0]),
    ).toEqual([
      ["why", true],
      ["boom", true],
    ]);
    expect(event.tags.kept).toBe("yes");
    expect(crumbsOf(event).at(-1).message).toMatch(/^499 /);
  });

  test("where the exceptions alone are too much, the caught one stays", async () => {
    let error;
    for (let n = 0; n < 10; n++)
      error = new Error(`${n} ${"\u0001".repeat(9000)}`, { cause: error });
    const event = await eventFor(
      error,
      { level: "warning" },
      { maxEventBytes: 16_000, release: "a-long-release-name" },
    );
    expect(bytesOf(event)).toBeLessThanOrEqual(16_000);
    expect(thrownIn(event)).toMatchObject({ value: expect.stringMatching(/^9 /), stacktrace: {} });
    expect(event).toMatchObject({ level: "warning", release: "a-long-release-name" });
  });
});

const anything = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withNullPrototype: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
  values: [
    fc.double(),
    fc.boolean(),
    fc.constant(undefined),
    fc.string({ unit: fc.constantFrom("\ud83d", "\u0001", '"', "€", "a"), size: "large" }),
  ],
});

test("property: any value gives a well-formed event inside the budget", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(anything, { minLength: 4, maxLength: 4 }),
      fc.integer({ min: 2048, max: 8000 }),
      async ([thrown, extra, context, tag], maxEventBytes) => {
        const { ingest, client } = await connect({ maxEventBytes });
        client
          .setExtra("a", extra)
          .setContext("b", { context })
          .setTag("c", tag)
          .addBreadcrumb({ data: { extra } });
        expect((await client.captureException(thrown)).status).toBe("sent");
        const [, , payload] = ingest.requests[0].body.toString().split("\n");
        expect(Buffer.byteLength(payload)).toBeLessThanOrEqual(maxEventBytes);
        expect(payload.replaceAll("\\\\", "")).not.toMatch(/\\ud[89a-f]/);
      },
    ),
    { numRuns: 100 },
  );
});

test("property: ordinary JSON is copied unchanged", async () => {
  const word = fc.stringMatching(/^[xyz é]{0,8}$/);
  const json = fc.anything({
    key: word.filter(Boolean),
    values: [word, fc.integer(), fc.boolean(), fc.constant(null)],
    maxDepth: 3,
  });
  await fc.assert(
    fc.asyncProperty(json, async (value) => {
      expect((await extraFor({ value }, { maxEventBytes: 1e9 })).value).toEqual(value);
    }),
  );
});
