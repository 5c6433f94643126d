import * as Sentry from "kinglet/cloudflare";
import { describe, expect, test, vi } from "vitest";
import { byTitle, startIngest, thrownIn } from "../support/ingest.js";
import { invoke } from "../support/invoke.js";

test("scopes nest as Sentry's do", async () => {
  const { events } = await invoke(async () => {
    Sentry.getIsolationScope().setTag("root", "1");
    await Sentry.withScope(async (scope) => {
      scope.setTag("local", "1");
      Sentry.setTag("lasting", "1");
      await Promise.resolve();
      expect(Sentry.getCurrentScope()).toBe(scope);
      Sentry.captureMessage("in scope");
    });
    Sentry.withIsolationScope(() => {
      Sentry.setTags({ isolated: "1" });
      Sentry.addEventProcessor((event) => ({ ...event, logger: "isolated" }));
      Sentry.captureMessage("isolated");
    });
    Sentry.captureMessage("after");
  });
  const found = byTitle(events);
  expect(Object.keys(found["in scope"].tags)).toEqual(["root", "lasting", "local"]);
  expect([Object.keys(found.isolated.tags), found.isolated.logger]).toEqual([
    ["root", "lasting", "isolated"],
    "isolated",
  ]);
  expect([Object.keys(found.after.tags), found.after.logger]).toEqual([
    ["root", "lasting"],
    undefined,
  ]);
});

test("a capture returns its event id at once", async () => {
  const { events, result } = await invoke(async () => [
    Sentry.captureException(new Error("boom")),
    Sentry.lastEventId(),
    Sentry.isEnabled(),
    await Sentry.flush(),
  ]);
  expect(result).toEqual([events[0].event_id, events[0].event_id, true, true]);
  expect(thrownIn(events[0]).mechanism.handled).toBe(true);
});

test("a hook that captures does not change the id that the outer capture returns", async () => {
  const beforeSend = (event) => {
    if (event.message === "outer") Sentry.captureMessage("inner");
    return event;
  };
  const { events, result } = await invoke(() => Sentry.captureMessage("outer"), { beforeSend });
  expect(events).toHaveLength(2);
  expect(result).toBe(byTitle(events).outer.event_id);
});

test("integrations may be a function, and may have gaps", async () => {
  const own = { name: "Own", processEvent: (event) => ({ ...event, logger: "own" }) };
  const { events } = await invoke(() => Sentry.captureMessage("m"), {
    integrations: (defaults) => [...defaults, null, false, own],
  });
  expect(events).toMatchObject([{ logger: "own" }]);
});

test("a mocked context stays a mock, and reports a rejection once however often it is reused", async () => {
  const { dsn, take } = await startIngest();
  const ctx = { waitUntil: vi.fn((promise) => promise.catch(() => {})) };
  const worker = Sentry.withSentry(() => ({ dsn }), {
    fetch: (shouldFail) => shouldFail && ctx.waitUntil(Promise.reject("late")),
  });
  worker.fetch(false, {}, ctx);
  const watching = ctx.waitUntil;
  worker.fetch(true, {}, ctx);
  expect(await take()).toHaveLength(1);
  expect(ctx.waitUntil).toBe(watching);
  expect(ctx.waitUntil).toHaveBeenCalledTimes(2);
});

test("feedback is an item of its own, and is never sampled", async () => {
  const feedback = {
    message: "m".repeat(5000),
    email: "jo@shop.test",
    associatedEventId: "a".repeat(32),
    tags: { page: "cart" },
  };
  const { ingest, result } = await invoke(() => Sentry.captureFeedback(feedback), {
    sampleRate: 0,
  });
  const [item] = await ingest.take(1, "feedback");
  expect(item).toMatchObject({
    event_id: result,
    type: "feedback",
    level: "info",
    tags: { page: "cart" },
  });
  expect(item.contexts.feedback).toEqual({
    message: `${"m".repeat(4093)}...`,
    contact_email: "jo@shop.test",
    associated_event_id: "a".repeat(32),
  });
});

describe("traces", () => {
  const [TRACE, SPAN] = ["ab".repeat(16), "cd".repeat(8)];
  const traced = (headers, options) =>
    invoke(
      () => Sentry.captureMessage("m") && Sentry.getTraceData({ propagateTraceparent: true }),
      options,
      headers,
    );

  test("an incoming one is continued and passed on, without foreign baggage", async () => {
    const baggage = `other=1, sentry-trace_id=${TRACE},sentry-public_key=k,sentry-release=1.0%2Bb+c`;
    const { events, result, ingest } = await traced({
      "sentry-trace": `${TRACE}-${SPAN}-1`,
      baggage,
    });
    const { span_id, ...rest } = events[0].contexts.trace;
    expect(rest).toEqual({ trace_id: TRACE, parent_span_id: SPAN });
    expect(ingest.requests[0].header.trace).toEqual({
      trace_id: TRACE,
      public_key: "k",
      release: "1.0+b+c",
    });
    expect(result).toEqual({
      "sentry-trace": `${TRACE}-${span_id}-1`,
      traceparent: `00-${TRACE}-${span_id}-01`,
      baggage: `sentry-trace_id=${TRACE},sentry-public_key=k,sentry-release=1.0%2Bb%2Bc`,
    });
  });

  test.for([{}, { "sentry-trace": "nonsense" }])(
    "with %j a new one starts, undecided",
    async (headers) => {
      const { events, result, ingest } = await traced(headers, { release: "r1" });
      const { trace_id, span_id } = events[0].contexts.trace;
      expect(result["sentry-trace"]).toMatch(/^[\da-f]{32}-[\da-f]{16}$/);
      expect(result["sentry-trace"]).toBe(`${trace_id}-${span_id}`);
      expect(ingest.requests[0].header.trace).toEqual({
        trace_id,
        public_key: ingest.key,
        environment: "production",
        release: "r1",
      });
    },
  );

  test("another organization's is not continued", async () => {
    const headers = { "sentry-trace": `${TRACE}-${SPAN}`, baggage: "sentry-org_id=2" };
    const { result } = await invoke(
      Sentry.getTraceData,
      { dsn: "https://k@o1.ingest.test/1" },
      headers,
    );
    expect(result["sentry-trace"]).not.toContain(TRACE);
  });

  test("huge baggage cannot overfill the envelope's header", async () => {
    const baggage = `sentry-trace_id=${TRACE},${Array.from({ length: 500 }, (_, n) => `sentry-${n}=${"%00".repeat(50)}`)}`;
    const { ingest } = await traced({ "sentry-trace": `${TRACE}-${SPAN}`, baggage });
    expect(ingest.requests[0].body.indexOf("\n")).toBeLessThan(4096);
  });
});
