import { expect, test } from "vitest";
import { eventFor, eventOf, fail, revokedProxy } from "../../support/client.js";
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

test("a thrown object's fields are kept, and servers title it by its text", async () => {
  const event = await eventFor({ message: "told", code: 7 });
  expect(event.extra).toEqual({ __serialized__: { message: "told", code: 7 } });
  expect(thrownIn(event).mechanism).not.toHaveProperty("synthetic");
});

test("a value with no stack shows its capture, and groups by its text less any ids", async () => {
  function report(client, value) {
    return client.captureException(value);
  }
  const texts = ["order 17 of a@b.test failed", "order 9f3c of c@d.test failed", "no stock"];
  const [first, again, other] = await Promise.all(
    texts.map((text) => eventOf((client) => report(client, text))),
  );
  expect(thrownIn(first).stacktrace.frames.at(-1).function).toBe("report");
  expect(first.fingerprint).toEqual(["{{ default }}", expect.any(String)]);
  expect(again.fingerprint).toEqual(first.fingerprint);
  expect(other.fingerprint).not.toEqual(first.fingerprint);
  expect((await eventFor("own", { fingerprint: ["own"] })).fingerprint).toEqual(["own"]);
});

test("a message does so under attachStacktrace alone", async () => {
  function greet(client) {
    return client.captureMessage("hello");
  }
  const [plain, traced] = [await eventOf(greet), await eventOf(greet, { attachStacktrace: true })];
  expect([plain.exception, plain.fingerprint]).toEqual([undefined, undefined]);
  expect([traced.logentry.formatted, traced.level, thrownIn(traced).value]).toEqual([
    "hello",
    "info",
    "hello",
  ]);
  expect(thrownIn(traced).stacktrace.frames.at(-1).function).toBe("greet");
});

const instanceOf = (name, Base = Error) => new ({ [name]: class extends Base {} })[name]("m");

test.each([
  ["PaymentError", Error, "PaymentError"],
  ["BadInput", TypeError, "BadInput"],
  ["_PaymentError", Error, "PaymentError"],
  ["PaymentError2", Error, "PaymentError"],
  ["Http404", Error, "Http404"],
  ["Ne", Error, "Error"],
  ["e", RangeError, "RangeError"],
  ["Declined", PaymentError, "PaymentError"],
])("the class %s, which sets no name, gives its type", async (name, Base, type) => {
  expect(thrownIn(await eventFor(instanceOf(name, Base))).type).toBe(type);
});

function realFault() {
  return new RangeError("real");
}

function disposing() {
  const source = `using _ = { [Symbol.dispose]() { throw new Error("disposer"); } }; throw fault();`;
  try {
    new Function("fault", source)(realFault);
  } catch (error) {
    return error;
  }
}

test.each([
  ["a SuppressedError", disposing, ["disposer", "real", "real"]],
  ["a result object", () => ({ ok: false, error: realFault() }), ["real"]],
  ["a rejection event", () => ({ reason: realFault() }), ["real"]],
  [
    "an error's message",
    () => Object.assign(new Error(), { message: realFault() }),
    ["real", "real"],
  ],
  ["an AggregateError with no text", () => new AggregateError([realFault()]), ["real", "real"]],
])("the real error is kept, with its frames, in %s", async (_, make, values) => {
  const { exception } = await eventFor(make());
  expect(exception.values.map(({ value }) => value)).toEqual(values);
  const real = exception.values.find(({ type }) => type === "RangeError");
  expect(real.stacktrace.frames.at(-1).function).toBe("realFault");
});

test("an error whose message is an object keeps both that and its frames", async () => {
  const thrown = thrownIn(
    await eventFor(Object.assign(realFault(), { message: { field: "name" } })),
  );
  expect([thrown.value, thrown.stacktrace.frames.at(-1).function]).toEqual([
    '{"field":"name"}',
    "realFault",
  ]);
});

test("key facts go by default, those of causes too, and other properties do not", async () => {
  const cause = Object.assign(new Error("refused"), {
    code: "ECONNREFUSED",
    retryable: true,
    host: "db",
  });
  const error = Object.assign(new Error("failed", { cause }), {
    status: 503,
    statusCode: 503,
    overloaded: false,
    code: { a: 1 },
    body: "b",
  });
  expect((await eventFor(error)).contexts.error).toEqual({
    status: 503,
    statusCode: 503,
    overloaded: false,
    "cause.code": "ECONNREFUSED",
    "cause.retryable": true,
  });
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

test("errors are linked, the deepest first, and any other cause is kept as data", async () => {
  const event = await eventFor(new Error("top", { cause: new Error("middle", { cause: 404 }) }));
  expect(links(event)).toEqual([
    ["middle", 1, 0, "cause"],
    ["top", 0, undefined, undefined],
  ]);
  expect(event.contexts.error).toEqual({ "cause.cause": 404 });
});

test.each([
  [{ requestId: "req_1" }, { cause: { requestId: "req_1" } }],
  [null, undefined],
])("the cause %j is no exception", async (cause, facts) => {
  const event = await eventFor(new Error("top", { cause }));
  expect([event.exception.values.length, event.contexts.error]).toEqual([1, facts]);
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
