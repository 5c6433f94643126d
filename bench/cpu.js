import { readFileSync } from "node:fs";
import { checkSent } from "./support/contenders.js";
import { cpuMicroseconds, startMetered } from "./support/meter.js";
import { addedToBare } from "./support/statistics.js";
import { ask, modulesOf } from "./support/workerd.js";

const ROUNDS = 15;

/** Each scenario's path, and the requests in one round. */
export const ERROR_SCENARIOS = {
  healthy: ["/", 5000],
  scope: ["/scope", 5000],
  failing: ["/fail", 1000],
};
export const SIGNAL_SCENARIOS = { sampled: ["/sampled", 400], unsampled: ["/unsampled", 400] };

const MAIN = `
  import { drive } from "./driver.js";
  import worker from "./worker.js";
  export default { async fetch(request) {
    const { pathname, search } = new URL(request.url);
    return Response.json(await drive(worker, pathname, Number(search.slice(1))));
  } };`;

/** A process in which `ask(miniflare, `${path}?${count}`)` calls the Worker in a loop. */
export function startDriven(script) {
  const driver = readFileSync("bench/workers/driver.js", "utf8");
  const modules = modulesOf({ "main.js": MAIN, "driver.js": driver, "worker.js": script });
  return startMetered([{ modules }]);
}

/** Microseconds of workerd's CPU that each contender adds to a request. Each has its own process. */
export async function measureCpu(scripts, scenarios) {
  const runtimes = {};
  try {
    for (const [name, script] of Object.entries(scripts))
      runtimes[name] = await startDriven(script);
    const perRequest = async (path, requests) => {
      const measure = async (name) => {
        const { miniflare, pid } = runtimes[name];
        const start = cpuMicroseconds(pid);
        checkSent(name, path, await ask(miniflare, `${path}?${requests}`), requests);
        return (cpuMicroseconds(pid) - start) / requests;
      };
      await addedToBare(Object.keys(scripts), 3, measure); // warm-up
      return addedToBare(Object.keys(scripts), ROUNDS, measure);
    };
    const results = {};
    for (const [scenario, [path, requests]] of Object.entries(scenarios)) {
      results[scenario] = await perRequest(path, requests);
    }
    return results;
  } finally {
    for (const { miniflare } of Object.values(runtimes)) await miniflare.dispose();
  }
}
