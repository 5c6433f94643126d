import { setTimeout as sleep } from "node:timers/promises";
import { watchHeap } from "./support/heap.js";
import { startIngest } from "./support/ingest.js";
import { ask, startWorkerd } from "./support/workerd.js";

const REQUESTS = 100_000;
const WARM_UP = 10_000;
const BATCH = 500;

/** A service binding makes each call a real invocation, with a real `ctx`. */
const CALLER = `export default { async fetch(_, env) {
  for (let n = 0; n < ${BATCH}; n++) await env.APP.fetch("https://shop.test/" + (n % 10 ? "" : "fail")).catch(() => {});
  return Response.json(null);
} };`;

async function soak(script, fate) {
  const ingest = await startIngest({ fate: () => fate });
  const workers = [
    { name: "caller", script: CALLER, serviceBindings: { APP: "app" } },
    { name: "app", script, bindings: { SENTRY_DSN: ingest.dsn } },
  ];
  const miniflare = await startWorkerd(workers, { inspectorPort: 0 });
  try {
    const heap = await watchHeap(miniflare, "app");
    const run = async (requests) => {
      for (let done = 0; done < requests; done += BATCH) await ask(miniflare, "/");
      await sleep(2500); // past the deadline of the last send
      return Math.round((await heap()) / 1000);
    };
    const heapKilobytes = [await run(WARM_UP), await run(REQUESTS / 2), await run(REQUESTS / 2)];
    return {
      heapKilobytes,
      failures: (WARM_UP + REQUESTS) / 10,
      subrequests: ingest.requests,
      arrived: ingest.events.size,
    };
  } finally {
    await miniflare.dispose();
    ingest.close();
  }
}

export async function measureSoak(script) {
  return { healthy: await soak(script, "accept"), dead: await soak(script, "reset") };
}
