import { expect } from "vitest";
import { startWorkers } from "../../../support/workerd.js";

const TAIL = `
  import { createTailWorker } from "kinglet/tail";
  const worker = createTailWorker((env) => ({ dsn: env.SENTRY_DSN }));
  export default { async tail(items, env) { await worker.tail(items, env);
    for (const { message } of items.flatMap((item) => item.exceptions)) console.log("tail saw:", message);
    console.log("tail done"); } };`;

/** A producer and its Tail Worker on workerd. */
export async function startPair(producer, ingest) {
  const tail = {
    name: "tail",
    source: TAIL,
    compatibilityDate: "2023-01-01",
    bindings: { SENTRY_DSN: ingest.dsn },
  };
  const pair = await startWorkers({ tails: ["tail"], ...producer }, tail);
  const tailsDone = (count) =>
    expect.poll(() => pair.logs.join().match(/tail done/g)).toHaveLength(count);
  return { ...pair, tailsDone };
}
