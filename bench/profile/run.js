// Where the time and the bytes go.

import { ENTRIES } from "../bundles.js";
import { ERROR_SCENARIOS, SIGNAL_SCENARIOS, startDriven } from "../cpu.js";
import { startCopies } from "../first-requests.js";
import { publish, table } from "../report/page.js";
import { buildContenders, checkSent } from "../support/contenders.js";
import { ask } from "../support/workerd.js";
import { bytesByFolder } from "./bytes.js";
import { hasPerf, profile } from "./perf.js";

const COPIES = [...Array(60).keys()].map((index) => `copy${index}`);
const ROUNDS = 15;

if (!hasPerf()) {
  console.error("The profile needs Linux's perf, and kernel.perf_event_paranoid at 1 or less.");
  process.exit(1);
}

const scripts = await buildContenders(["kinglet", "kinglet-signals"]);

/** Profiles `measured` on a workerd that `starting` gives, once `prepare` has run there. */
async function profileAfter(starting, prepare, measured) {
  const { miniflare, pid } = await starting;
  try {
    await prepare(miniflare);
    return await profile(pid, () => measured(miniflare));
  } finally {
    await miniflare.dispose();
  }
}

function firstError() {
  const askAll = (path) => async (miniflare) => {
    for (const copy of COPIES) await ask(miniflare, `${path}?${copy}`);
  };
  return profileAfter(startCopies(scripts.kinglet, COPIES), askAll("/"), askAll("/caught"));
}

function warm(name, [path, requests]) {
  const run = async (miniflare) => {
    for (let round = 0; round < ROUNDS; round++) {
      checkSent(name, path, await ask(miniflare, `${path}?${requests}`), requests);
    }
  };
  return profileAfter(startDriven(scripts[name]), run, run);
}

/** One column for each key of `columns`, and a row for each key inside those. */
function crossTable(title, columns, format = String) {
  const names = new Set(Object.values(columns).flatMap(Object.keys));
  const cellsOf = (name) =>
    Object.values(columns).map((column) => (name in column ? format(column[name]) : ""));
  return table(
    [title, ...Object.keys(columns)],
    [...names].map((name) => [name, ...cellsOf(name)]),
  );
}

const time = {
  "First error": await firstError(),
  "Filled scope": await warm("kinglet", ERROR_SCENARIOS.scope),
  "Failing, warm": await warm("kinglet", ERROR_SCENARIOS.failing),
  Sampled: await warm("kinglet-signals", SIGNAL_SCENARIOS.sampled),
  Unsampled: await warm("kinglet-signals", SIGNAL_SCENARIOS.unsampled),
};
const bytes = {};
for (const name of ["createClient", "withSentry", "signals", "compat"]) {
  bytes[`\`${name}\``] = await bytesByFolder(ENTRIES[name]);
}

publish(
  "profile",
  { time, bytes },
  {
    time: crossTable("Share of CPU (%)", time),
    bytes: crossTable("Minified, before gzip (kB)", bytes, (count) => (count / 1000).toFixed(1)),
  },
);
