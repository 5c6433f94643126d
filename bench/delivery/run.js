import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { publish, table } from "../report/page.js";
import { startIngest } from "../support/ingest.js";
import { quantile } from "../support/statistics.js";
import { ask, startWorkerd } from "../support/workerd.js";
import { asProcess, asWorker, IN_PROCESS, ON_WORKERD } from "./contenders.js";

const INVOCATIONS = 500;

function bundle(contents) {
  const options = {
    bundle: true,
    write: false,
    format: "esm",
    external: ["node:*", "cloudflare:*"],
  };
  return buildSync({ ...options, stdin: { contents, resolveDir: import.meta.dirname } })
    .outputFiles[0].text;
}

/** Resets a share of the connections, the same ones on every run. */
function resetting(share) {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647 < share ? "reset" : "accept";
  };
}

async function repeat(lanes, invoke) {
  const latencies = [];
  let started = 0;
  const lane = async () => {
    while (started++ < INVOCATIONS) latencies.push(Number(await invoke()));
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  return latencies;
}

function score(ingest, latencies) {
  const percent = (count) => (100 * count) / INVOCATIONS;
  return {
    delivered: percent(ingest.events.size),
    falseTimeouts: percent(INVOCATIONS - ingest.closedRuns.size),
    addedMs: Math.round(quantile(latencies, 0.5)),
    addedMsP95: Math.round(quantile(latencies, 0.95)),
  };
}

async function inProcesses(name, behaviour, lanes = 1) {
  const [ingest, warmUp] = [await startIngest(behaviour), await startIngest()];
  const file = `.tmp/delivery/${name}.js`;
  writeFileSync(file, bundle(asProcess(IN_PROCESS[name])));
  const env = { SENTRY_DSN: ingest.dsn, WARM_UP: new URL(warmUp.dsn).origin };
  const latencies = await repeat(lanes, async () =>
    (await promisify(execFile)(process.execPath, [file], { env })).stdout.trim().split("\n").at(-1),
  );
  await sleep(1000); // for what is still on its way
  for (const server of [ingest, warmUp]) server.close();
  return score(ingest, latencies);
}

async function throughOutage(name) {
  const ingest = await startIngest({ fate: () => "refuse" });
  const miniflare = await startWorkerd([
    {
      script: bundle(asWorker(ON_WORKERD[name])),
      bindings: { SENTRY_DSN: ingest.dsn },
      queueProducers: { REPORTS: "reports" },
      queueConsumers: { reports: { maxBatchSize: 50, maxBatchTimeout: 1, maxRetries: 100 } },
    },
  ]);
  const latencies = await repeat(1, () => ask(miniflare, "/"));
  await sleep(1000);
  ingest.fate = () => "accept";
  const isComplete = () =>
    ingest.events.size === INVOCATIONS && ingest.closedRuns.size === INVOCATIONS;
  for (let second = 0; second < 30 && !isComplete(); second++) await sleep(1000);
  await miniflare.dispose();
  ingest.close();
  return score(ingest, latencies);
}

const SCENARIOS = {
  "Healthy ingest": (name) => inProcesses(name, { latencyMs: 10 }),
  "10% of connections reset": (name) => inProcesses(name, { latencyMs: 10, fate: resetting(0.1) }),
  "Slow ingest (1.2 s)": (name) => inProcesses(name, { latencyMs: 1200 }, 6),
  "Outage, on workerd": throughOutage,
};

mkdirSync(".tmp/delivery", { recursive: true });
const results = [];
for (const [scenario, measure] of Object.entries(SCENARIOS)) {
  for (const contender of Object.keys(IN_PROCESS)) {
    console.error(`${scenario}: ${contender}`);
    results.push({ scenario, contender, ...(await measure(contender)) });
  }
}

const rows = results.map((row) => [
  row.scenario,
  row.contender,
  `${row.delivered}%`,
  `${row.falseTimeouts}%`,
  `${row.addedMs} / ${row.addedMsP95}`,
]);
const header = ["Scenario", "Contender", "Delivered", "False timeouts", "Added ms, median / p95"];
publish("delivery", { invocations: INVOCATIONS, results }, { delivery: table(header, rows) });
