// Frames and breadcrumbs take a shorter way than other data, and must come out the same.

import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { PROTOCOL_KEYS } from "../../../dist/parts/event/ordinary.js";
import { isSecretName } from "../../../dist/privacy/names.js";
import { scrubText } from "../../../dist/privacy/text.js";
import { connect, eventFor } from "../../support/client.js";
import { crumbsOf, thrownIn } from "../../support/ingest.js";

const JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiI0MiJ9.c2lnbmF0dXJl";

const text = fc.constantFrom(
  ...["cart", "Step 1 is done", "https://shop.test/a?b=1", "é\n", 'say "hi"', "\ud83d", ""],
  ...[JWT, "password=hunter2", "Bearer abc", "4111 1111 1111 1111", "--token abc", "x".repeat(300)],
);
const value = fc.oneof(
  text,
  fc.constantFrom(0, 7, 4111111111111111, Number.NaN, true, null, { token: "t" }, ["a"]),
);
const key = fc.constantFrom("step", "token", "name", "value", "message", "status_code", JWT, "é");
const breadcrumb = fc.record(
  {
    type: text,
    level: fc.constantFrom("info", "warn", "loud"),
    category: value,
    message: value,
    data: fc.dictionary(key, value, { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
    timestamp: fc.constant(1800000000),
  },
  { requiredKeys: ["timestamp"] },
);

test("property: a scope's breadcrumbs arrive as those of a ready-made event do", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(breadcrumb, { minLength: 20, maxLength: 20 }),
      fc.constantFrom({}, { maxValueLength: 12 }, { allowedKeys: ["token"] }),
      async (breadcrumbs, options) => {
        const { ingest, client } = await connect(options);
        await client.captureEvent({ message: "given", breadcrumbs });
        for (const each of breadcrumbs) client.addBreadcrumb(each);
        await client.captureMessage("added");
        const [given, added] = ingest.items().map(crumbsOf);
        expect(added).toEqual(given);
      },
    ),
    { numRuns: 40 },
  );
});

test.for([1500, 4000, 98_304])(
  "the newest breadcrumbs that fit in %i bytes arrive whole",
  async (maxEventBytes) => {
    const { ingest, client } = await connect({ maxEventBytes, maxBreadcrumbs: 2000 });
    // Every field is there, and each number is as long as JSON writes one.
    const long = -0.0000012345678901234567;
    const crumbs = Array.from({ length: 2000 }, (_, step) => ({
      type: "http",
      level: "warning",
      category: "cart",
      message: `Step ${step}`,
      data: { long },
      timestamp: long,
    }));
    for (const each of crumbs) client.addBreadcrumb(each);
    await client.captureMessage("m");
    const [event] = ingest.items();
    const sent = crumbsOf(event);
    expect(sent).toEqual(crumbs.slice(-sent.length));
    expect(event.tags).toEqual({ "kinglet.truncated": "true" });
    expect(JSON.stringify(event).length).toBeLessThanOrEqual(maxEventBytes);
    expect(JSON.stringify(event).length).toBeGreaterThan(0.9 * maxEventBytes - 1000);
  },
);

test("what a hook does to frames and breadcrumbs reaches no later event, and is scrubbed", async () => {
  let isFirst = true;
  const { ingest, client } = await connect({
    beforeSend(event) {
      if (!isFirst) return event;
      isFirst = false;
      event.breadcrumbs[0].data.step = JWT;
      event.exception.values[0].stacktrace.frames[0].function = JWT;
      return event;
    },
  });
  const error = { name: "Error", message: "a", stack: "Error: a\n    at pay (shop.js:1:2)" };
  client.addBreadcrumb({ data: { step: 1 } });
  await client.captureException(error);
  await client.captureException(error);
  const seen = ingest
    .items()
    .map((event) => [crumbsOf(event)[0].data.step, thrownIn(event).stacktrace.frames[0].function]);
  expect(seen).toEqual([
    ["[Filtered]", "[Filtered]"],
    [1, "pay"],
  ]);
});

test("a secret in any part of a frame is replaced", async () => {
  const places = [
    `${JWT} (a.js:1:2)`,
    `f (https://u:pw@cdn.test/a.js?token=abc:1:2)`,
    `f (${JWT})`,
  ];
  const stack = ["Error: a", ...places.map((place) => `    at ${place}`)].join("\n");
  const { frames } = thrownIn(await eventFor({ name: "Error", message: "a", stack })).stacktrace;
  expect(frames.reverse().map((frame) => [frame.function, frame.filename, frame.abs_path])).toEqual(
    [
      ["[Filtered]", "/a.js", "/a.js"],
      ["f", ...Array(2).fill("https://[Filtered]@cdn.test/a.js?token=[Filtered]")],
      ["f", "[Filtered]", "[Filtered]"],
    ],
  );
});

test("an event is serialized from plain objects alone, for which V8 has a faster way", async () => {
  const stringify = vi.spyOn(JSON, "stringify");
  const { client } = await connect();
  client.addBreadcrumb({ message: "The cart is loaded", data: { items: 2 } });
  await client.captureException(new Error("Not paid"));
  const [event] = stringify.mock.calls.find(([value]) => value?.sdk);
  const classesIn = (value) =>
    Object(value) === value ? [value.constructor, ...Object.values(value).flatMap(classesIn)] : [];
  expect(event.breadcrumbs.values).toHaveLength(1);
  expect(new Set(classesIn(event))).toEqual(new Set([Object, Array]));
});

test("no key that is known from the start is a secret's name", () => {
  expect(PROTOCOL_KEYS).toContain("code_file");
  expect(PROTOCOL_KEYS.filter((name) => isSecretName(name) || scrubText(name) !== name)).toEqual(
    [],
  );
});
