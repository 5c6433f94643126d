// What the first requests of an isolate cost. Most errors in production are their isolate's first.

import { setTimeout as sleep } from "node:timers/promises";
import { cpuMicroseconds, startMetered } from "./support/meter.js";
import { addedToBare, quantile } from "./support/statistics.js";
import { ask, modulesOf } from "./support/workerd.js";

const COPIES = [...Array(12).keys()].map((index) => `copy${index}`);
const DSN = "https://0123456789abcdef0123456789abcdef@ingest.test/1";
const STEPS = { firstHealthy: "/", firstError: "/fail", secondError: "/fail" };

/** Long enough for what `waitUntil` was given. */
const SETTLE_MS = 15;

/** A service binding makes each call a real invocation, with a real `ctx`. */
const ROUTER = `export default { async fetch(request, env) {
  const { pathname, search } = new URL(request.url);
  const headers = { accept: "*/*", "user-agent": "bench", "cf-ray": "8f1e2d3c4b5a6978-AMS" };
  const response = await env[search.slice(1)].fetch("https://shop.test" + pathname, { headers }).catch(() => {});
  return Response.json(await response?.text() ?? null);
} };`;

const STUB = `
  export let events = 0;
  globalThis.fetch = async (_, { body }) => {
    if (body.includes('"exception"')) events++;
    return new Response(null);
  };`;

const MAIN = `
  import { events } from "./stub.js";
  import worker from "./worker.js";
  export default { fetch: (request, env, context) =>
    request.url.endsWith("/sent") ? new Response(events) : worker.fetch(request, env, context) };`;

/** A fresh process, in which `ask(miniflare, `${path}?${copy}`)` calls one copy of the Worker. */
export function startCopies(script, copies = COPIES) {
  const modules = modulesOf({ "main.js": MAIN, "stub.js": STUB, "worker.js": script });
  const serviceBindings = Object.fromEntries(copies.map((copy) => [copy, copy]));
  return startMetered([
    { name: "router", script: ROUTER, serviceBindings },
    ...copies.map((copy) => ({ name: copy, modules, bindings: { SENTRY_DSN: DSN } })),
  ]);
}

/** Milliseconds of CPU for each step: the median of a dozen isolates in one fresh process. */
async function measureProcess(name, script) {
  const { miniflare, pid } = await startCopies(script);
  try {
    const result = { load: cpuMicroseconds(pid) / 1000 / COPIES.length };
    for (const [step, path] of Object.entries(STEPS)) {
      const samples = [];
      for (const copy of COPIES) {
        const start = cpuMicroseconds(pid);
        await ask(miniflare, `${path}?${copy}`);
        await sleep(SETTLE_MS);
        samples.push((cpuMicroseconds(pid) - start) / 1000);
      }
      result[step] = quantile(samples, 0.5);
    }
    for (const copy of COPIES) {
      const sent = Number(await ask(miniflare, `/sent?${copy}`));
      if (sent !== (name === "bare" ? 0 : 2)) throw new Error(`${name} sent ${sent} of 2 events`);
    }
    return result;
  } finally {
    await miniflare.dispose();
  }
}

/** What each contender adds to the bare Worker, in each step and at load. */
export async function measureCold(scripts, rounds = 21) {
  const names = Object.keys(scripts);
  const runs = Object.fromEntries(names.map((name) => [name, []]));
  const load = await addedToBare(names, rounds, async (name) => {
    runs[name].push(await measureProcess(name, scripts[name]));
    return runs[name].at(-1).load;
  });
  const results = { load };
  for (const step of Object.keys(STEPS)) {
    const replayed = structuredClone(runs);
    results[step] = await addedToBare(names, rounds, (name) => replayed[name].shift()[step]);
  }
  return results;
}
