import { join } from "node:path";
import { createClient } from "kinglet";
import * as Sentry from "kinglet/serverless";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folderWith, kinglet } from "../support/files.js";
import { startWorker } from "../support/workerd.js";
import { buildExample } from "../tools/cli/recipes.js";
import { startBugsink } from "./bugsink.js";
import { FAULTS, ISSUES, PATHS } from "./faults.js";

let bugsink;
beforeAll(async () => {
  bugsink = await startBugsink();
});
afterAll(() => bugsink?.stop());

test.for(["bugsink-v2", "bugsink-v1"])(
  "under %s each fault is one issue with a readable title",
  async (grouping) => {
    const project = await bugsink.createProject(grouping);
    const worker = await startWorker(project, FAULTS);
    for (const path of PATHS) await worker.text(path);
    const expected = Object.entries(ISSUES).map(([title, paths]) => [title, paths.length]);
    await expect.poll(project.titles).toEqual(expected.sort());
  },
);

test("an uploaded map leads to the original line, with none of Kinglet's frames", async () => {
  const project = await bugsink.createProject();
  const { cwd, dir } = await buildExample("Wrangler");
  const env = {
    SENTRY_AUTH_TOKEN: bugsink.token,
    SENTRY_URL: bugsink.origin,
    SENTRY_ORG: "any",
    SENTRY_PROJECT: project.slug,
  };
  for (const args of [["inject"], ["upload", "--release", "r1"]]) {
    expect(await kinglet(["sourcemaps", ...args, "--dir", dir], { cwd, env })).toMatchObject({
      code: 0,
    });
  }
  const worker = await startWorker(project, undefined, { scriptPath: join(cwd, dir, "index.js") });
  await worker.text("/?coupon=SPRING&token=hunter2");
  const { data, stacktrace } = await project.onlyEvent();
  expect(stacktrace).toMatch(/src\/checkout\.ts:5[\s\S]*throw new RangeError/);
  expect(stacktrace).not.toMatch(/dist\//);
  expect([data.request.url, data.contexts.runtime.name]).toEqual([
    "https://shop.test/?coupon=SPRING&token=[Filtered]",
    "cloudflare",
  ]);
});

test("it answers 200 to feedback and check-ins, and keeps the event alone", async () => {
  const project = await bugsink.createProject();
  const statuses = [];
  Sentry.init({
    dsn: project.dsn,
    sendTimeoutMs: 20_000,
    onDelivery: ({ status }) => statuses.push(status),
  });
  Sentry.captureFeedback({ message: "feedback" });
  Sentry.captureCheckIn({ monitorSlug: "job", status: "ok" });
  Sentry.captureMessage("with a file", { attachments: [{ filename: "a.txt", data: "a" }] });
  await Sentry.flush();
  expect([statuses, await project.titles()]).toEqual([
    ["sent", "sent", "sent"],
    [["Log Message: with a file", 1]],
  ]);
});

test("it discards the other signals too, and answers with a limit on traces", async () => {
  const project = await bugsink.createProject();
  const seen = [];
  for (const traceLifecycle of ["static", "stream"]) {
    const options = {
      dsn: project.dsn,
      tracesSampleRate: 1,
      traceLifecycle,
      integrations: [Sentry.tracingIntegration()],
    };
    Sentry.init({ ...options, onDelivery: ({ type, status }) => seen.push(`${type} ${status}`) });
    await Sentry.wrapHandler(() => [Sentry.logger.info("log"), Sentry.metrics.count("metric")])();
  }
  expect([...new Set(seen)].sort()).toEqual([
    "log sent",
    "span dropped",
    "trace_metric sent",
    "transaction sent",
  ]);
  expect(await project.titles()).toEqual([]);
});

test("its strict validation discards every event, as the docs warn", async () => {
  const strict = await startBugsink('VALIDATE_ON_DIGEST="strict"');
  onTestFinished(strict.stop);
  const project = await strict.createProject();
  const withoutSettings = (url, init) =>
    fetch(url, { ...init, body: init.body.replace(/,"settings":{.*?}/, "") });
  for (const [message, send] of [
    ["as sent", fetch],
    ["without sdk.settings", withoutSettings],
  ]) {
    const client = createClient({
      dsn: project.dsn,
      fetch: send,
      sendTimeoutMs: 20_000,
      onDelivery() {},
    });
    await client.captureException(new Error(message));
  }
  expect(await project.titles()).toEqual([["Error: without sdk.settings", 1]]);
}, 120_000);

test("doctor's event is stored, and a wrong key or project is explained", async () => {
  const project = await bugsink.createProject();
  const doctor = (dsn) => kinglet(["doctor", "--dsn", dsn], { cwd: folderWith() });
  expect((await doctor(project.dsn)).code).toBe(0);
  expect(JSON.stringify((await project.onlyEvent()).data)).toContain("from kinglet doctor");
  expect(await doctor(project.dsn.replace(/\/\/\w+@/, `//${"0".repeat(32)}@`))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Wrong key"),
  });
  expect(await doctor(project.dsn.replace(/\d+$/, "9999"))).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/wrong project/i),
  });
});
