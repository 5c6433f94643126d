import * as fc from "fast-check";
import {
  captureMessage,
  logger,
  metrics,
  startSpan,
  tracingIntegration,
  withSentry,
} from "kinglet/cloudflare";
import { expect, onTestFinished, test, vi } from "vitest";
import { watchWarnings } from "../../support/client.js";

const EMIT = {
  log_item: (n) => logger[n % 7 ? "info" : "error"](n % 11 ? "kept" : "refused"),
  trace_metric: () => metrics.count("orders"),
  span: () => startSpan({ name: "work" }, () => {}),
};

let dsnCount = 0;

/** Ingest as a `fetch`, since real sockets do not follow a fake clock. Every seventh request fails. */
function startCounting() {
  const seen = { log_item: 0, trace_metric: 0, span: 0 };
  let requests = 0;
  const fetch = async (_, { body }) => {
    const [, ...lines] = body.split("\n").map((line) => JSON.parse(line));
    const [{ type }, item, , report] = lines;
    if (type !== "event" && ++requests % 7 === 0) return new Response(null, { status: 503 });
    if (type === "transaction")
      seen.span += item.spans.length + !item.transaction.includes("continued");
    else if (item.items) seen[type === "log" ? "log_item" : type] += item.items.length;
    for (const { category, quantity } of report?.discarded_events ?? [])
      if (category in seen) seen[category] += quantity;
    return new Response();
  };
  return { seen, options: { dsn: `https://key@counting.test/${++dsnCount}`, fetch } };
}

const phase = fc.array(
  fc.record({
    kind: fc.constantFrom(...Object.keys(EMIT)),
    count: fc.constantFrom(1, 3, 150, 1100),
    thenMs: fc.constantFrom(0, 100, 4000, 61_000),
  }),
  { maxLength: 3 },
);

test("property: over any lifetime, every item is delivered or counted, and no timer is left", async () => {
  watchWarnings();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  onTestFinished(() => vi.useRealTimers());
  const settings = fc.record({
    maxSignalEnvelopes: fc.constantFrom(undefined, 0, 1, 13),
    traceLifecycle: fc.constantFrom("static", "stream"),
    beforeSendLog: fc.constantFrom(undefined, (log) => (log.message === "kept" ? log : null)),
  });
  const property = fc.asyncProperty(
    settings,
    fc.boolean(),
    phase,
    phase,
    phase,
    async (given, areLate, inHandler, inBackground, afterwards) => {
      const { seen, options } = startCounting();
      const made = { log_item: 0, trace_metric: 0, span: 1 };
      const run = async (steps) => {
        for (const { kind, count, thenMs } of steps) {
          for (let n = 0; n < count; n++) EMIT[kind](n);
          made[kind] += count;
          await new Promise((resolve) => setTimeout(resolve, thenMs));
        }
      };
      const all = {
        ...options,
        ...given,
        tracesSampleRate: 1,
        integrations: [tracingIntegration()],
      };
      const context = () => ({ waitUntil() {} });
      withSentry(() => (areLate ? Promise.resolve(all) : all), {
        async scheduled(_, __, ctx) {
          await run(inHandler);
          const background = run(inBackground);
          ctx.waitUntil(background);
          background.then(() => run([{ kind: "span", count: 0, thenMs: 10 }, ...afterwards]));
        },
      }).scheduled({}, {}, context());
      await vi.advanceTimersByTimeAsync(700_000);
      expect(vi.getTimerCount()).toBe(0);
      withSentry(() => options, { scheduled: () => captureMessage("last") }).scheduled(
        {},
        {},
        context(),
      );
      await vi.advanceTimersByTimeAsync(0);
      expect(seen).toEqual(made);
    },
  );
  await fc.assert(property, { numRuns: 100 });
});

test("an isolate has a bound on all that waits, and counts what passes it", async () => {
  watchWarnings();
  const { seen, options } = startCounting();
  const gate = Promise.withResolvers();
  let bytes = 0;
  const fetch = (url, init) => {
    bytes += init.body.length;
    return options.fetch(url, init);
  };
  const kept = [];
  const worker = withSentry(() => ({ ...options, fetch }), {
    async scheduled(text) {
      if (!text) return captureMessage("last");
      for (let n = 0; n < 80; n++) logger.info(text);
      await gate.promise;
    },
  });
  const run = (text) => worker.scheduled(text, {}, { waitUntil: (work) => kept.push(work) });
  const running = Array.from({ length: 50 }, () => run("x ".repeat(4000)));
  gate.resolve();
  await Promise.all(running);
  await Promise.all(kept);
  await run();
  await Promise.all(kept);
  expect([seen.log_item, Math.round(bytes / 4e6) * 4e6]).toEqual([4000, 16e6]);
});

test("spans that were recorded on trust, for options that want none, take no room from later logs", async () => {
  const { seen, options } = startCounting();
  const kept = [];
  const attributes = { text: "x ".repeat(4000) };
  const worker = withSentry(async () => options, {
    scheduled() {
      for (let n = 0; n < 100; n++) startSpan({ name: "work", attributes }, () => {});
      logger.info(attributes.text, attributes);
    },
  });
  const warnings = watchWarnings();
  for (let run = 0; run < 25; run++) {
    worker.scheduled({}, {}, { waitUntil: (work) => kept.push(work) });
    for (const work of kept) await work;
  }
  expect([
    warnings().filter((text) => /dropped/.test(text)),
    seen.log_item >= 24,
    seen.span >= 2400,
  ]).toEqual([[], true, true]);
});
