import { expect, test } from "vitest";
import { eventFor, fail, revokedProxy } from "../../support/client.js";
import { thrownIn } from "../../support/ingest.js";

class PaymentError extends Error {
  name = "PaymentError";
}

const links = (event) =>
  event.exception.values.map(({ value, mechanism: { exception_id, parent_id, source } }) => [
    value,
    exception_id,
    parent_id,
    source,
  ]);

test.each(
  [
    ["a subclass", new PaymentError("declined"), "PaymentError", "declined"],
    ["a DOMException", new DOMException("stopped", "AbortError"), "AbortError", "stopped"],
    ["a string", "just text", "Error", "just text"],
    ["null", null, "Error", "null"],
    ["undefined", undefined, "Error", "undefined"],
    ["a number", 42, "Error", "42"],
    ["a BigInt", 10n, "Error", "10"],
    ["a symbol", Symbol("s"), "Error", "Symbol(s)"],
    ["an object", { code: 7, password: "p" }, "Error", '{"code":7,"password":"[Filtered]"}'],
    ["an object with a message", { message: "told", code: 7 }, "Error", "told"],
    ["an object with no prototype", Object.create(null), "Error", "{}"],
    ["a revoked proxy", revokedProxy(), "[Unreadable]", "[Unreadable]"],
    [
      "a proxy that throws",
      new Proxy({}, { get: () => fail(), ownKeys: () => fail() }),
      "[Unreadable]",
      "[Unreadable]",
    ],
  ].map(([title, ...rest]) => [title, () => rest]),
)("%s can be thrown", async (_, row) => {
  const [thrown, type, value] = row();
  const event = await eventFor(thrown);
  expect(thrownIn(event)).toMatchObject({ type, value });
});

test("a thrown object's fields are kept, and it is marked synthetic", async () => {
  const event = await eventFor({ message: "told", code: 7 });
  expect(event.extra).toEqual({ __serialized__: { message: "told", code: 7 } });
  expect(thrownIn(event).mechanism.synthetic).toBe(true);
  expect(thrownIn(event)).not.toHaveProperty("stacktrace");
});

test("a thrown Response keeps its body", async () => {
  const response = new Response("secret body", { status: 503 });
  const event = await eventFor(response);
  expect(thrownIn(event).value).toBe("HTTP 503");
  expect(await response.text()).toBe("secret body");
});

test("one hostile getter leaves the rest of the error readable", async () => {
  const error = Object.defineProperty(new RangeError("still here"), "cause", { get: fail });
  const { type, value, stacktrace } = thrownIn(await eventFor(error));
  expect([type, value]).toEqual(["RangeError", "still here"]);
  expect(stacktrace.frames.at(-1).filename).toContain("exceptions.test.js");
});

test("causes of any type are linked, the deepest first", async () => {
  const event = await eventFor(new Error("top", { cause: new Error("middle", { cause: 404 }) }));
  expect(links(event)).toEqual([
    ["404", 2, 1, "cause"],
    ["middle", 1, 0, "cause"],
    ["top", 0, undefined, undefined],
  ]);
});

test("an AggregateError is a group, in the order of Sentry's own example", async () => {
  const event = await eventFor(
    new AggregateError([new Error("A", { cause: new Error("C") }), new Error("B")], "G"),
  );
  expect(links(event)).toEqual([
    ["B", 3, 0, "errors[1]"],
    ["C", 2, 1, "cause"],
    ["A", 1, 0, "errors[0]"],
    ["G", 0, undefined, undefined],
  ]);
  expect(event.exception.values.map(({ mechanism }) => mechanism.is_exception_group)).toEqual([
    undefined,
    undefined,
    undefined,
    true,
  ]);
});

test("a list of errors makes a group, and a list of plain data does not", async () => {
  const withErrors = (errors) => eventFor(Object.assign(new Error("invalid"), { errors }));
  expect(links(await withErrors([new Error("member")]))).toHaveLength(2);
  expect(links(await withErrors([{ path: "name", message: "Required" }]))).toHaveLength(1);
});

test("circular, endless and very wide links end", async () => {
  const circular = new Error("a", { cause: new Error("b") });
  circular.cause.cause = circular;
  const endless = () => Object.defineProperty(new Error("again"), "cause", { get: endless });
  const wide = new AggregateError(
    Array.from({ length: 1e4 }, (_, n) => `member ${n}`),
    "wide",
  );
  const events = await Promise.all([circular, endless(), wide].map((error) => eventFor(error)));
  expect(events.map((event) => event.exception.values.length)).toEqual([2, 10, 10]);
});
