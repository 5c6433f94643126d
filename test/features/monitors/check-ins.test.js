import { captureCheckIn, withMonitor } from "kinglet";
import * as Sentry from "kinglet/cloudflare";
import { expect, test, vi } from "vitest";
import { connect, fail, watchWarnings } from "../../support/client.js";
import { answer, startIngest } from "../../support/ingest.js";
import { invoke } from "../../support/invoke.js";
import { startWorker } from "../../support/workerd.js";

const schedule = { type: "crontab", value: "0 * * * *" };
const statusesSeen = (ingest) => ingest.requests.map(({ items }) => items[0][1].status);

test("a run opens at once, and closes with its duration and configuration", async () => {
  const { ingest, client } = await connect({ release: "r1", environment: "staging" });
  const config = {
    schedule,
    checkinMargin: 0.5,
    maxRuntime: 1e9,
    timezone: "Europe/Berlin",
    failureIssueThreshold: 2,
    recoveryThreshold: -1,
  };
  expect(
    await withMonitor(
      client,
      "sync",
      async () => (await ingest.take(1, "check_in")).length,
      config,
    ),
  ).toBe(1);
  const [opening, closing] = await ingest.take(2, "check_in");
  expect(opening).toMatchObject({
    status: "in_progress",
    check_in_id: expect.stringMatching(/^[\da-f]{32}$/),
  });
  expect(closing).toEqual({
    ...opening,
    monitor_slug: "sync",
    status: "ok",
    release: "r1",
    environment: "staging",
    duration: expect.any(Number),
    monitor_config: {
      schedule,
      checkin_margin: 1,
      max_runtime: 10_080,
      timezone: "Europe/Berlin",
      failure_issue_threshold: 2,
      recovery_threshold: 1,
    },
  });
});

test("a sync job stays sync, and its error is linked to its own run", async () => {
  const { ingest, client } = await connect();
  expect(withMonitor(client, "job", () => 7)).toBe(7);
  expect(() => withMonitor(client, "job", fail)).toThrow("hostile");
  await client.flush();
  const closed = Object.fromEntries(
    (await ingest.take(4, "check_in")).map(({ status, contexts }) => [
      status,
      contexts.trace.trace_id,
    ]),
  );
  expect((await ingest.take())[0].contexts.trace.trace_id).toBe(closed.error);
  expect(closed.ok).not.toBe(closed.error);
});

test("the closing check-in waits for an opening one that is being retried", async () => {
  const { ingest, client } = await connect({ sendTimeoutMs: 20_000 }, answer.reset, answer.reset);
  const { checkInId } = captureCheckIn(client, { monitorSlug: "job", status: "in_progress" });
  const closing = await captureCheckIn(client, {
    monitorSlug: "job",
    status: "ok",
    checkInId,
    duration: 1,
  });
  expect(closing).toEqual({ eventId: checkInId, status: "sent" });
  expect(statusesSeen(ingest)).toEqual(["in_progress", "in_progress", "in_progress", "ok"]);
});

test("but a stalled opening is called off, and does not starve it", async () => {
  const onDelivery = vi.fn();
  const { ingest, client } = await connect({ onDelivery }, answer.stall);
  withMonitor(client, "job", () => {});
  await client.flush();
  expect(onDelivery.mock.calls.map(([{ status, reason }]) => reason ?? status)).toEqual([
    "superseded",
    "sent",
  ]);
  expect(statusesSeen(ingest)).toEqual(["in_progress", "ok"]);
});

test("check-ins have a rate limit of their own, travel alone, and never throw", async () => {
  watchWarnings();
  const { ingest, client } = await connect(
    {},
    answer.status(200, { "x-sentry-rate-limits": "60:error" }),
  );
  await client.captureMessage("first");
  await client.captureMessage("limited");
  expect((await captureCheckIn(client, { monitorSlug: "job", status: "ok" })).status).toBe("sent");
  expect(ingest.requests[1].items).toHaveLength(1);
  expect((await captureCheckIn(client, undefined)).status).toBe("failed");
});

test("the ambient functions use the invocation's trace", async () => {
  const { ingest, events, result } = await invoke(async () => {
    await Sentry.withMonitor("job", async () => fail()).catch(Sentry.captureException);
    return Sentry.captureCheckIn({ monitorSlug: "beat", status: "ok" });
  });
  const checkIns = await ingest.take(3, "check_in");
  expect(events).toHaveLength(1);
  expect(checkIns.map(({ contexts }) => contexts.trace.trace_id)).toEqual(
    Array(3).fill(events[0].contexts.trace.trace_id),
  );
  expect(checkIns.find(({ monitor_slug }) => monitor_slug === "beat").check_in_id).toBe(result);
});

test.each([
  [
    "",
    "0 9 * * 2-6",
    /^cron-0-9-x-x-2-6-\w+$/,
    { schedule: { type: "crontab", value: "0 9 * * 1-5" }, timezone: "UTC" },
  ],
  ["", "0 9 15W * *", /^cron-0-9-15w/, undefined],
  [
    "{ monitorSlug: () => ({ monitorSlug: 'own', maxRuntime: 5 }) }",
    "0 * * * *",
    /^own$/,
    { schedule, timezone: "UTC", max_runtime: 5 },
  ],
])("cronTriggersIntegration(%s) monitors %s on workerd", async (options, cron, slug, config) => {
  const ingest = await startIngest();
  const { miniflare } = await startWorker(
    ingest,
    `import { cronTriggersIntegration, withSentry } from "kinglet/cloudflare";
     let runs = 0;
     export default withSentry(() => ({ integrations: [cronTriggersIntegration(${options})] }), {
       async scheduled() { if (runs++) throw new Error("second run"); },
     });`,
  );
  const app = await miniflare.getWorker();
  expect((await app.scheduled({ cron })).outcome).toBe("ok");
  await ingest.take(2, "check_in");
  expect((await app.scheduled({ cron })).outcome).toBe("exception");
  const checkIns = await ingest.take(4, "check_in");
  expect(checkIns.map(({ status }) => status)).toEqual([
    "in_progress",
    "ok",
    "in_progress",
    "error",
  ]);
  expect([checkIns[3].monitor_slug, checkIns[3].monitor_config]).toEqual([
    expect.stringMatching(slug),
    config,
  ]);
  expect((await ingest.take())[0].contexts.trace.trace_id).toBe(
    checkIns[3].contexts.trace.trace_id,
  );
});
