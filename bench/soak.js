import { setTimeout as sleep } from "node:timers/promises";
import { watchHeap } from "./support/heap.js";
import { startIngest } from "./support/ingest.js";
import { ask, startWorkerd } from "./support/workerd.js";

const BATCH = 50;

/** A service binding makes each call a real invocation, with a real `ctx`. */
const CALLER = `export default { async fetch(_, env) {
  for (let n = 0; n < ${BATCH}; n++) await env.APP.fetch("https://shop.test/" + (n % 10 ? "" : "fail")).catch(() => {});
  return Response.json(null);
} };`;

async function soak(script, fate, total, envelopesEach = 0) {
  const warmUp = total / 10;
  const ingest = await startIngest({ fate: () => fate });
  const workers = [
    { name: "caller", script: CALLER, serviceBindings: { APP: "app" } },
    { name: "app", script, bindings: { SENTRY_DSN: ingest.dsn } },
  ];
  const miniflare = await startWorkerd(workers, { inspectorPort: 0 });
  try {
    const heap = await watchHeap(miniflare, "app");
    const run = async (requests) => {
      for (let done = 0; done < requests; done += BATCH) {
        const expected = ingest.requests + envelopesEach * BATCH;
        await ask(miniflare, "/");
        // Else the caller outruns ingest, and the heap shows that backlog.
        for (let waits = 0; ingest.requests < expected && waits < 200; waits++) await sleep(5);
      }
      await sleep(2500); // past the deadline of the last send
      return Math.round((await heap()) / 1000);
    };
    const heapKilobytes = [await run(warmUp), await run(total / 2), await run(total / 2)];
    return {
      heapKilobytes,
      requests: total,
      failures: (warmUp + total) / 10,
      subrequests: ingest.requests,
      arrived: ingest.events.size,
    };
  } finally {
    await miniflare.dispose();
    ingest.close();
  }
}

export async function measureSoak(script, withSignals) {
  return {
    healthy: await soak(script, "accept", 100_000),
    dead: await soak(script, "reset", 100_000),
    "healthy, with traces, logs and metrics": await soak(withSignals, "accept", 10_000, 3),
  };
}
