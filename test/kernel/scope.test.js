import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { connect, eventOf, fail, revokedProxy, watchWarnings } from "../support/client.js";
import { crumbsOf } from "../support/ingest.js";

test("a tag's key may be a symbol or a number", async () => {
  const event = await eventOf((client) =>
    client.setTag(Symbol("plan"), "pro").setTag(7, "a").captureMessage("hi"),
  );
  expect(event.tags).toEqual({ Symbol_plan_: "pro", 7: "a" });
});

test("setters reach the event, and null clears", async () => {
  const event = await eventOf(
    (client) =>
      client
        .setTag("a", 1)
        .setTags({ b: true, gone: undefined, "odd key!": "two\nlines" })
        .setExtra("c", [1])
        .setExtras({ d: null })
        .setContext("kept", { e: 1 })
        .setContext("cleared", { f: 1 })
        .setContext("cleared", null)
        .setContext("feedback", null)
        .setUser({ id: 7, plan: "pro" })
        .setLevel("fatal")
        .setFingerprint(["x"])
        .setTransactionName("checkout")
        .captureMessage("m"),
    { initialScope: { tags: { initial: "yes" } } },
  );
  expect(event.tags).toEqual({ initial: "yes", a: "1", b: "true", odd_key_: "two lines" });
  expect(event.contexts).toEqual({
    kept: { e: 1 },
    runtime: { name: "node", version: process.version },
  });
  expect(event).toMatchObject({
    extra: { c: [1], d: null },
    user: { id: "7", plan: "pro" },
    level: "fatal",
    fingerprint: ["x"],
    transaction: "checkout",
  });
  expect(
    await eventOf((client) => client.setUser({ id: 1 }).setUser(null).captureMessage("m")),
  ).not.toHaveProperty("user");
});

test("withScope applies to captures on the child and on the client, and then ends", async () => {
  const { ingest, client } = await connect();
  client.setTag("outer", "yes").setUser({ id: "a", email: "a@shop.test" });
  await client.withScope((scope) =>
    client.captureMessage("on client", void scope.setTag("inner", "1")),
  );
  await client.withScope(async (scope) => {
    scope.setTag("inner", "2").setUser({ id: "b" });
    await client.flush();
    await scope.captureMessage("on child");
  });
  expect(() => client.withScope((scope) => fail(scope.setTag("inner", "3") && "thrown"))).toThrow(
    "thrown",
  );
  await client.captureMessage("after");
  const events = await ingest.take(3);
  expect(events.map(({ tags }) => tags)).toEqual([
    { outer: "yes", inner: "1" },
    { outer: "yes", inner: "2" },
    { outer: "yes" },
  ]);
  expect(events[1].user).toEqual({ id: "b" });
});

test("no setter throws, and a bad value spoils only itself", async () => {
  watchWarnings();
  const event = await eventOf((client) =>
    client
      .setTags(revokedProxy())
      .setTags(null)
      .addBreadcrumb(revokedProxy())
      .addBreadcrumb(undefined)
      .setExtras({
        get bad() {
          return fail();
        },
        good: 1,
      })
      .captureMessage("m"),
  );
  expect(event.extra).toEqual({ bad: "[Unreadable]", good: 1 });
});

test.each([
  [undefined, 20],
  [3, 3],
  [0, 0],
  [150, 150],
])("maxBreadcrumbs %s keeps the newest %i, oldest first", async (maxBreadcrumbs, kept) => {
  const event = await eventOf(
    (client) => {
      for (let n = 0; n < 200; n++) client.addBreadcrumb({ message: `${n}` });
      return client.captureMessage("m");
    },
    { maxBreadcrumbs },
  );
  expect(crumbsOf(event).map(({ message }) => +message)).toEqual(
    Array.from({ length: kept }, (_, n) => 200 - kept + n),
  );
});

test("a breadcrumb is a snapshot of its moment, with small nested values", async () => {
  const data = {
    step: 1,
    at: new Date(0),
    ids: [1, 2],
    deep: { a: { b: { c: 1 } } },
    error: new RangeError("inner"),
    many: Array(1e5).fill(1),
  };
  const event = await eventOf((client) => {
    client.addBreadcrumb({ category: "cart", data, stray: "kept" });
    data.step = 2;
    data.ids.push(3);
    return client.captureMessage("m");
  });
  const [
    {
      data: { many, ...seen },
      ...crumb
    },
  ] = crumbsOf(event);
  expect(crumb).toEqual({ category: "cart", timestamp: expect.any(Number) });
  expect(seen).toEqual({
    step: 1,
    at: "1970-01-01T00:00:00.000Z",
    ids: [1, 2],
    deep: { a: { b: "[Object]" } },
    error: { name: "RangeError", message: "inner", stack: expect.any(String) },
    stray: "kept",
  });
  expect(many.length).toBeLessThan(100);
});

test("tags and users get the form that Sentry keeps", async () => {
  const tags = {
    long: "x".repeat(300),
    none: null,
    empty: "",
    größe: 1,
    grüße: 2,
    "a b": 3,
    "a!b": 4,
    名前: 5,
    住所: 6,
  };
  const event = await eventOf((client) =>
    client.setUser({ id: null, email: "a@shop.test" }).captureMessage("m", { tags }),
  );
  const { long, ...rest } = event.tags;
  expect([long, Object.values(rest)]).toEqual([
    `${"x".repeat(197)}...`,
    ["1", "2", "3", "4", "5", "6"],
  ]);
  expect(Object.keys(rest).join("")).toMatch(/^[\w.]+$/);
  expect(event.user).toEqual({ email: "a@shop.test" });
});

test("a scope keeps its newest entries, and never crowds out the capture's own", async () => {
  const warnings = watchWarnings();
  const event = await eventOf((client) => {
    for (let n = 0; n < 100_000; n++) client.setTag(`t${n}`, "v");
    for (let n = 0; n < 1000; n++)
      client.setExtra(`e${n}`, "v".repeat(5000)).setContext(`c${n}`, {});
    return client.captureMessage("m", {
      tags: { own: "yes" },
      extra: { own: 1 },
      contexts: { own: { a: 1 } },
    });
  });
  expect(event).toMatchObject({
    tags: { own: "yes", t99999: "v" },
    extra: { own: 1 },
    contexts: { own: { a: 1 } },
  });
  expect(Object.keys(event.tags).filter((key) => key.startsWith("t"))).toHaveLength(199);
  expect(warnings()).toContain("A scope holds 200 tags: the oldest give way");
});

test("beforeBreadcrumb edits or drops, and drops when it throws", async () => {
  watchWarnings();
  const event = await eventOf(
    (client) => {
      for (const message of ["edit", "drop", "throw"])
        client.addBreadcrumb({ message }, { by: "hint" });
      return client.captureMessage("m");
    },
    {
      beforeBreadcrumb: (crumb, hint) =>
        crumb.message === "edit"
          ? { ...crumb, category: hint.by }
          : crumb.message === "drop"
            ? null
            : fail(),
    },
  );
  expect(crumbsOf(event)).toMatchObject([{ message: "edit", category: "hint" }]);
});

test("breadcrumbs pin neither large values nor the strings that small ones were cut from", () => {
  const script = `
    import { createClient } from "kinglet";
    const client = createClient({});
    const heap = () => (gc(), gc(), gc(), process.memoryUsage().heapUsed);
    const add = () => {
      const big = JSON.parse('"' + "x".repeat(5e6) + '"');
      client.addBreadcrumb({ message: big, category: big.slice(0, 50), data: Object.fromEntries([["big", big], [big, 1], ["nested", { big }]]) });
    };
    const before = heap();
    for (let n = 0; n < 20; n++) add();
    /x/.test("x");
    console.log(heap() - before, !!client);`;
  const output = execFileSync(
    process.execPath,
    ["--expose-gc", "--input-type=module", "-e", script],
    { encoding: "utf8" },
  );
  expect(Number.parseInt(output, 10)).toBeLessThan(1e6);
});
