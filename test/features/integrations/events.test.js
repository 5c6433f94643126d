import { extraErrorDataIntegration, limitRepeats, rewriteFramesIntegration } from "kinglet";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect, eventFor } from "../../support/client.js";
import { thrownIn, titleOf } from "../../support/ingest.js";

test("extraErrorDataIntegration adds an error's own fields, scrubbed", async () => {
  const error = Object.assign(new RangeError("boom"), {
    code: "E1",
    type: "card",
    config: { apiKey: "k" },
  });
  const event = await eventFor(error, undefined, { integrations: [extraErrorDataIntegration()] });
  expect(event.contexts).toEqual({
    runtime: expect.any(Object),
    error: { code: "E1" },
    RangeError: { code: "E1", error_type: "card", config: { apiKey: "[Filtered]" } },
  });
});

test.each([
  [{}, "app:///a.js"],
  [{ root: "/var/task", prefix: "~/" }, "~/lib/a.js"],
  [
    { iteratee: (frame) => ({ ...frame, filename: frame.filename.replace("/var", "") }) },
    "file:///task/lib/a.js",
  ],
])("rewriteFramesIntegration(%o) gives %s", async (options, filename) => {
  const stack =
    "Error: boom\n    at f (file:///var/task/lib/a.js:1:2)\n    at run (node:async_hooks:3:4)";
  const event = await eventFor(Object.assign(new Error("boom"), { stack }), undefined, {
    integrations: [rewriteFramesIntegration(options)],
  });
  expect(thrownIn(event).stacktrace.frames).toMatchObject([
    { filename: "node:async_hooks" },
    { filename, abs_path: filename },
  ]);
});

test("limitRepeats holds a storm back, and tells the next event how much", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const { ingest, client } = await connect({
    integrations: [limitRepeats({ max: 2, perSeconds: 60 })],
  });
  const capture = (message) => client.captureException(new Error(message));
  for (const message of [
    "storm",
    "storm",
    "storm",
    "other",
    "storm",
    "storm",
    "wait",
    "storm",
    "storm",
  ]) {
    if (message === "wait") vi.advanceTimersByTime(60_000);
    else await capture(message);
  }
  expect(
    (await ingest.take(5)).map((event) => [titleOf(event), event.extra?.repeats_held_back]),
  ).toEqual([
    ["storm", undefined],
    ["storm", undefined],
    ["other", undefined],
    ["storm", 3],
    ["storm", undefined],
  ]);
});

test("limitRepeats forgets idle faults, but not a running storm", () => {
  const passes = (message) =>
    !!limitRepeats({ max: 1, perSeconds: 600 }).processEvent({ message }, {});
  passes("idle");
  passes("running");
  for (let n = 0; n < 2000; n++) {
    passes(`flood ${n}`);
    if (n % 100 === 0) expect(passes("running")).toBe(false);
  }
  expect(passes("idle")).toBe(true);
});
