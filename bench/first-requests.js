// The CPU time of an isolate's first requests. Most errors in production are their isolate's first.

import { setTimeout as sleep } from "node:timers/promises";
import { cpuMicroseconds, startMetered } from "./support/meter.js";
import { inTurn, quantile, summarizeAdded } from "./support/statistics.js";
import { DSN, HEADERS, withStubbedNetwork } from "./support/stub.js";
import { ask, modulesOf } from "./support/workerd.js";

const COPIES = [...Array(12).keys()].map((index) => `copy${index}`);
const STEPS = { firstHealthy: "/", firstError: "/caught", secondError: "/caught" };

/** Long enough for what `waitUntil` was given. */
const SETTLE_MS = 15;

/** A service binding makes each call a real invocation, with a real `ctx`. */
const ROUTER = `export default { async fetch(request, env) {
  const { pathname, search } = new URL(request.url);
  const headers = ${JSON.stringify(HEADERS)};
  const response = await env[search.slice(1)].fetch("https://shop.test" + pathname, { headers }).catch(() => {});
  return Response.json(await response?.text() ?? null);
} };`;

/** A fresh process, in which `ask(miniflare, `${path}?${copy}`)` calls one copy of the Worker. */
export function startCopies(script, copies = COPIES) {
  const modules = modulesOf(withStubbedNetwork(script));
  const serviceBindings = Object.fromEntries(copies.map((copy) => [copy, copy]));
  return startMetered([
    { name: "router", script: ROUTER, serviceBindings },
    ...copies.map((copy) => ({ name: copy, modules, bindings: { SENTRY_DSN: DSN } })),
  ]);
}

/** Milliseconds of CPU that one request to one copy takes. */
async function timeRequest({ miniflare, pid }, path, copy) {
  const start = cpuMicroseconds(pid);
  await ask(miniflare, `${path}?${copy}`);
  await sleep(SETTLE_MS);
  return (cpuMicroseconds(pid) - start) / 1000;
}

async function checkEvents(name, { miniflare }) {
  for (const copy of COPIES) {
    const sent = Number(await ask(miniflare, `/sent?${copy}`));
    if (sent !== (name === "bare" ? 0 : 2)) throw new Error(`${name} sent ${sent} of 2 events`);
  }
}

/**
 * For each contender and step, the median of a dozen isolates in a fresh process. The contenders
 * take turns request by request, because a machine's speed may change within seconds.
 */
async function measureRound(scripts, names) {
  const [runtimes, results] = [{}, {}];
  try {
    for (const name of names) {
      runtimes[name] = await startCopies(scripts[name]);
      results[name] = {};
    }
    for (const [step, path] of Object.entries(STEPS)) {
      const samples = Object.fromEntries(names.map((name) => [name, []]));
      for (const copy of COPIES) {
        for (const name of names) samples[name].push(await timeRequest(runtimes[name], path, copy));
      }
      for (const name of names) results[name][step] = quantile(samples[name], 0.5);
    }
    for (const name of names) await checkEvents(name, runtimes[name]);
    return results;
  } finally {
    for (const { miniflare } of Object.values(runtimes)) await miniflare.dispose();
  }
}

/** What each contender adds to the bare Worker in each step. */
export async function measureFirstRequests(scripts, roundCount = 21) {
  const names = Object.keys(scripts);
  const rounds = [];
  for (let round = 0; round < roundCount; round++) {
    rounds.push(await measureRound(scripts, inTurn(names, round)));
  }
  const added = (step) =>
    summarizeAdded(
      rounds.map((round) => Object.fromEntries(names.map((name) => [name, round[name][step]]))),
    );
  return Object.fromEntries(Object.keys(STEPS).map((step) => [step, added(step)]));
}
