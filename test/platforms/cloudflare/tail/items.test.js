import * as fc from "fast-check";
import { queueFallback } from "kinglet/queue";
import { createTailWorker } from "kinglet/tail";
import { beforeEach, expect, test, vi } from "vitest";
import { fail, watchWarnings } from "../../../support/client.js";
import { answer, crumbsOf, startIngest, thrownIn, titleOf } from "../../../support/ingest.js";
import { exception, fetchEvent, item, TRIGGERS } from "./items.js";

let warnings;
beforeEach(() => {
  warnings = watchWarnings();
});

async function tail(items, options = {}, limits = undefined) {
  const ingest = await startIngest();
  await createTailWorker(() => options, limits).tail(items, { SENTRY_DSN: ingest.dsn });
  return ingest.items();
}

const failing = (count) =>
  Array.from({ length: count }, (_, n) => item({ exceptions: [exception(`e${n}`)] }));

test("an exception becomes a scrubbed event about the producer, under outcome ok too", async () => {
  vi.stubGlobal("_sentryDebugIds", { "Error\n    at index.js:1:1": "the Tail Worker's own" });
  const logs = Array.from({ length: 30 }, (_, n) => ({
    level: "warn",
    message: [`line ${n}`, { token: "t" }],
    timestamp: 1000 * (n + 1),
  }));
  const [event] = await tail([
    item({ event: fetchEvent(), exceptions: [exception("declined")], logs }),
  ]);
  expect(event).toMatchObject({
    timestamp: 1_800_000_000.5,
    release: "version-1",
    tags: { script: "shop", entrypoint: "Api", trigger: "fetch", outcome: "ok" },
    contexts: { cloudflare: { cpu_time_ms: 12, wall_time_ms: 34, version_tag: "v1" } },
  });
  expect(event.request).toEqual({
    method: "POST",
    url: "https://shop.test/pay?token=[Filtered]",
    headers: { "user-agent": "curl" },
  });
  expect(thrownIn(event)).toMatchObject({
    type: "TypeError",
    mechanism: { handled: false },
    stacktrace: { frames: [{ function: "pay", lineno: 3, colno: 9 }] },
  });
  expect(crumbsOf(event)).toHaveLength(20);
  expect(crumbsOf(event).at(-1)).toEqual({
    category: "console",
    level: "warning",
    message: 'line 29 {"token":"[Filtered]"}',
    timestamp: 30,
  });
  expect(JSON.stringify(event)).not.toMatch(/hunter2|203\.0|Tail Worker's own/);
});

test.each(TRIGGERS)("the trigger %s is recognised", async (kind, event, context) => {
  const events = await tail([item({ event, exceptions: [exception("boom")] })]);
  expect(events).toMatchObject([{ tags: { trigger: kind }, contexts: { cloudflare: context } }]);
  expect(JSON.stringify(events)).not.toContain("@shop.test");
});

test.each([
  ["exceededCpu", "shop exceeded its CPU limit"],
  ["exceededMemory", "shop exceeded its memory limit"],
  ["exceededWallTime", "shop exceeded its wall time limit"],
  ["loadShed", "shop ended with the outcome loadShed"],
  ["somethingNew", "shop ended with the outcome somethingNew"],
])("%s is one fatal event that groups by script and outcome", async (outcome, formatted) => {
  const own = { name: "Error", message: "Worker exceeded a limit.", timestamp: 1 };
  const events = await tail([item({ outcome }), item({ outcome, exceptions: [own] })]);
  expect(events).toMatchObject(
    Array(2).fill({
      level: "fatal",
      logentry: { formatted },
      fingerprint: ["shop", outcome],
      timestamp: 1_800_000_000,
    }),
  );
});

test("the outcome exception is reported even when its exception is missing", async () => {
  expect(await tail([item({ outcome: "exception", truncated: true })])).toMatchObject([
    {
      level: "error",
      fingerprint: ["shop", "exception"],
      contexts: { cloudflare: { truncated: true } },
    },
  ]);
});

test("cancellations, 5xx responses and logged errors are quiet unless asked for", async () => {
  const items = [
    item({ outcome: "canceled" }),
    item({
      outcome: "responseStreamDisconnected",
      exceptions: [{ name: "Error", message: "Network connection lost.", timestamp: 1 }],
    }),
    item({ outcome: "unknown" }),
    item({ event: fetchEvent(404) }),
    item({ event: fetchEvent(502) }),
    item({
      logs: [
        { level: "error", message: ["db", "down"], timestamp: 1 },
        { level: "error", message: ["x"], errorInfo: [null, exception("logged")], timestamp: 2 },
      ],
    }),
  ];
  expect(await tail(items)).toEqual([]);
  const events = await tail(items, {
    reportCancellations: true,
    reportServerErrors: true,
    reportLoggedErrors: true,
  });
  expect(events.map(titleOf).sort()).toEqual([
    "db down",
    "logged",
    "shop ended with the outcome canceled",
    "shop ended with the outcome responseStreamDisconnected",
    "shop responded with 502",
  ]);
  expect(await tail(failing(1), { reportExceptions: false })).toEqual([]);
});

test("options are chosen per item, and one bad item costs no other", async () => {
  const ingests = { a: await startIngest(), b: await startIngest() };
  const worker = createTailWorker((_, { scriptName }) =>
    scriptName === "throws"
      ? fail()
      : ingests[scriptName] && {
          dsn: ingests[scriptName].dsn,
          beforeSend: (event) => ({ ...event, logger: scriptName }),
        },
  );
  await worker.tail(
    [
      null,
      ...["throws", "a", "skipped", "b"].map((scriptName) =>
        item({ scriptName, exceptions: [exception("boom")] }),
      ),
    ],
    {},
  );
  expect([ingests.a.items(), ingests.b.items()]).toMatchObject([
    [{ logger: "a" }],
    [{ logger: "b" }],
  ]);
});

test("property: whatever else an item holds, its exception is reported", async () => {
  const junk = fc.option(fc.jsonValue({ maxDepth: 2 }), { nil: undefined });
  const fields = fc.record(
    Object.fromEntries(
      Object.keys(item())
        .filter((key) => key !== "exceptions")
        .map((key) => [key, junk]),
    ),
  );
  await fc.assert(
    fc.asyncProperty(fields, junk, async (rest, other) => {
      const events = await tail([{ ...rest, exceptions: [other, exception("real")] }]);
      expect(events.map(titleOf)).toContain("real");
    }),
    { numRuns: 100 },
  );
});

test("a large batch keeps to five connections and the subrequest limit, and counts the rest", async () => {
  const ingest = await startIngest(answer.reset);
  let [open, mostOpen] = [0, 0];
  const counted = (...args) => {
    mostOpen = Math.max(mostOpen, ++open);
    return fetch(...args).finally(() => open--);
  };
  const worker = createTailWorker(() => ({ dsn: ingest.dsn, fetch: counted }));
  await worker.tail(failing(200), {});
  const arrived = ingest.items().length;
  expect([mostOpen, ingest.requests.length]).toEqual([5, 50]);
  expect(warnings()).toContainEqual(expect.stringContaining("maxSubrequests"));

  await worker.tail(failing(1), {});
  const counts = ingest
    .items("client_report")
    .flatMap((report) => report.discarded_events.map(({ quantity }) => quantity));
  expect(counts.reduce((sum, count) => sum + count)).toBe(200 - arrived);
});

test("a fallback takes what is left over", async () => {
  const send = vi.fn();
  const events = await tail(
    failing(8),
    { fallback: queueFallback({ send }) },
    { maxSubrequests: 3 },
  );
  expect([events.length, send.mock.calls.length]).toEqual([3, 5]);
});
