// Measures one contender in a V8 of its own, and prints the figure.

import { pathToFileURL } from "node:url";
import { checkSent, pathOf } from "./support/contenders.js";
import { drive } from "./workers/driver.js";

const [what, name] = process.argv.slice(2);
const load = async () => (await import(pathToFileURL(pathOf(name)))).default;
const fail = async (worker, count) =>
  checkSent(name, "/fail", await drive(worker, "/fail", count), count);

const MEASURES = {
  /** Milliseconds. */
  async firstError() {
    // Node loads its Web APIs on first use, where an isolate has them from the start.
    await drive(
      {
        fetch: () =>
          new Response(crypto.randomUUID() + new AbortController().signal.aborted).text(),
      },
      "/",
      1,
    );
    new ReadableStream();
    clearTimeout(setTimeout(() => {}));
    const start = performance.now();
    await fail(await load(), 1);
    return performance.now() - start;
  },
  /** Kilobytes. The young generation is large enough that nothing is collected meanwhile. */
  async allocation() {
    const worker = await load();
    await fail(worker, 5000);
    globalThis.gc();
    const start = process.memoryUsage().heapUsed;
    await fail(worker, 200);
    return (process.memoryUsage().heapUsed - start) / 200 / 1000;
  },
};

console.log(await MEASURES[what]());
process.exit();
