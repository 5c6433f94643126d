import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { ENTRIES, measureSizes, PEERS } from "./bundles.js";
import { ERROR_SCENARIOS, measureCpu, SIGNAL_SCENARIOS } from "./cpu.js";
import { measureFirstRequests } from "./first-requests.js";
import { measureAllocation, NO_COLLECTION } from "./in-node.js";
import { publishHeadline } from "./report/headline.js";
import { publish } from "./report/page.js";
import { tablesOf } from "./report/tables.js";
import { measureLongLived, measureSoak } from "./soak.js";
import { buildContenders, CONTENDERS, WITH_SIGNALS } from "./support/contenders.js";

if (process.platform !== "linux") {
  console.error("This benchmark reads workerd's CPU time from /proc, so it needs Linux.");
  process.exit(1);
}

function step(title, measure) {
  console.error(`${title}...`);
  return measure();
}

const versions = [
  "node_modules/workerd",
  "bench/node_modules/@sentry/cloudflare",
  "bench/node_modules/toucan-js",
].map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`));
  return `${name} ${version}`;
});

const scripts = await step("Building", buildContenders);
const signalScripts = await buildContenders(WITH_SIGNALS);
const results = {
  machine: [
    `${cpus().length} cores of ${cpus()[0].model}`,
    `Node ${process.versions.node}`,
    ...versions,
  ].join(", "),
  sizes: await step("Sizes", () => measureSizes({ ...ENTRIES, ...PEERS }, "bench/.tmp/size")),
  ...(await step("First requests", () => measureFirstRequests(scripts))),
  ...(await step("CPU", () => measureCpu(scripts, ERROR_SCENARIOS))),
  ...(await step("Signals", () => measureCpu(signalScripts, SIGNAL_SCENARIOS))),
  allocation: await step("Allocation", () => measureAllocation(CONTENDERS)),
  ...step("Serialization", () =>
    JSON.parse(execFileSync(process.execPath, [...NO_COLLECTION, "bench/serialization.js"])),
  ),
  soak: await step("Soak", () => measureSoak(scripts.kinglet, signalScripts["kinglet-signals"])),
  longLived: await step("Long-lived invocations", measureLongLived),
};

publish("bench", results, tablesOf(results));
publishHeadline();
