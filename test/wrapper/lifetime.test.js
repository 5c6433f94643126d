// When an invocation has finished, as its logs show it: they leave then.

import { setImmediate as turn } from "node:timers/promises";
import { logger, withSentry } from "kinglet/cloudflare";
import { expect, test, vi } from "vitest";

function wrap(handler) {
  const kept = [];
  const context = { waitUntil: (promise) => kept.push(promise.catch(() => {})) };
  const fetch = vi.fn(async () => new Response());
  const worker = withSentry(() => ({ dsn: "https://key@lifetime.test/1", fetch }), {
    scheduled: () => handler(context),
  });
  const logsSent = () => fetch.mock.calls.filter(([, { body }]) => body.includes('"type":"log"'));
  return { kept, logsSent, run: () => worker.scheduled({}, {}, context) };
}

test("an invocation finishes once, after its handler and all nested background work", async () => {
  const [outer, inner] = [Promise.withResolvers(), Promise.withResolvers()];
  const { kept, logsSent, run } = wrap(async (context) => {
    logger.info("begun");
    context.waitUntil(outer.promise.then(() => context.waitUntil(inner.promise)));
  });
  await run();
  outer.resolve();
  await turn();
  expect(logsSent()).toHaveLength(0);
  inner.reject(new Error("background"));
  await Promise.all(kept);
  await turn();
  expect(logsSent()).toHaveLength(1);
});

test("it finishes before its caller sees the result", () => {
  const { kept, logsSent, run } = wrap(() => logger.info("begun"));
  run();
  // One promise for the wait, and one for the delivery.
  expect([logsSent().length, kept.length]).toEqual([1, 2]);
});

test("it finishes before its caller sees what was thrown", () => {
  const { kept, logsSent, run } = wrap(() => {
    logger.info("begun");
    // This is no event, so there is no report to wait for.
    throw new Response();
  });
  expect(run).toThrow(expect.any(Response));
  // One promise for the wait, and one for the delivery.
  expect([logsSent().length, kept.length]).toEqual([1, 2]);
});

test("what comes after the end still leaves", async () => {
  const { logsSent, run } = wrap(() => void turn().then(() => logger.info("late")));
  run();
  await expect.poll(logsSent).toHaveLength(1);
});
