import { expect, test } from "vitest";
import { watchHeap } from "../../../bench/support/heap.js";
import { crumbsOf, startIngest } from "../../support/ingest.js";
import { startWorker } from "../../support/workerd.js";

const SOURCE = `
  import * as Sentry from "kinglet/cloudflare";
  import { DurableObject } from "cloudflare:workers";

  const timers = new Set();
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  // One that fires counts as left too, or waiting would hide it. The deadline is too long for that.
  let started = 0;
  globalThis.setTimeout = (run, ms) => { const timer = set(run, ms); started++; timers.add(timer); return timer; };
  globalThis.clearTimeout = (timer) => (timers.delete(timer), clear(timer));
  let ended = 0;

  export const Counter = Sentry.instrumentDurableObjectWithSentry(() => ({ onDelivery: () => ended++, sendTimeoutMs: 3_600_000 }), class extends DurableObject {
    work(n) {
      Sentry.setTag("call" + n, "x".repeat(100) + n);
      Sentry.addBreadcrumb({ message: "call " + n });
      this.ctx.waitUntil(Promise.resolve());
      if (n % 500 === 499) Sentry.captureException(new Error("call " + n));
    }
    state() { return { started, timers: timers.size, ended }; }
  });

  export default { async fetch(request, env) {
    const counter = env.COUNTER.getByName("one");
    const calls = Number(new URL(request.url).pathname.slice(1));
    for (let n = 0; n < calls; n++) await counter.work(n);
    return Response.json({ ...(await counter.state()) });
  } };`;

test("10,000 calls on one instance leave no timer, no pending send and no growth", async () => {
  const ingest = await startIngest();
  const worker = await startWorker(ingest, SOURCE, {
    durableObjects: { COUNTER: "Counter" },
    isInspected: true,
  });
  const heap = await watchHeap(worker.miniflare, "app");
  const run = async (rounds, ended) => {
    for (let round = 0; round < rounds; round++) await worker.json("/500");
    await expect.poll(() => worker.json("/0")).toEqual({ started: ended, timers: 0, ended });
    return heap();
  };
  const before = await run(4, 4);
  const after = await run(20, 24);

  // Ten bytes a call is less than the smallest thing that a call could leave behind.
  expect(after - before).toBeLessThan(10 * 10_000);
  const last = (await ingest.take(24)).at(-1);
  expect([Object.keys(last.tags), crumbsOf(last).length]).toEqual([["call499"], 1]);
});
