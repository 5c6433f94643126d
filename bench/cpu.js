import { readdirSync, readFileSync } from "node:fs";
import { checkSent } from "./support/contenders.js";
import { addedToBare } from "./support/statistics.js";
import { ask, startWorkerd } from "./support/workerd.js";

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

const readTasks = (pid, file) =>
  readdirSync(`/proc/${pid}/task`).map((task) =>
    readFileSync(`/proc/${pid}/task/${task}/${file}`, "utf8"),
  );

function childProcesses() {
  return readdirSync("/proc").filter((pid) => {
    try {
      return (
        readFileSync(`/proc/${pid}/status`, "utf8").match(
          /^Name:\tworkerd[\s\S]*^PPid:\t(\d+)/m,
        )?.[1] === `${process.pid}`
      );
    } catch {
      return false;
    }
  });
}

/** All threads count, the garbage collector's too. Time spent waiting on a timer does not. */
function cpuMicroseconds(pid) {
  return readTasks(pid, "schedstat").reduce(
    (sum, line) => sum + Number.parseInt(line, 10) / 1000,
    0,
  );
}

/** Microseconds of workerd's CPU that each contender adds to a request. Each has its own process. */
export async function measureCpu(scripts, scenarios) {
  const runtimes = {};
  try {
    for (const [name, script] of Object.entries(scripts)) {
      const sources = {
        "main.js": MAIN,
        "driver.js": readFileSync("bench/workers/driver.js", "utf8"),
        "worker.js": script,
      };
      const modules = Object.entries(sources).map(([path, contents]) => ({
        type: "ESModule",
        path,
        contents,
      }));
      const before = childProcesses();
      const miniflare = await startWorkerd([{ modules }]);
      runtimes[name] = { miniflare, pid: childProcesses().find((pid) => !before.includes(pid)) };
    }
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
