import { setTimeout as pause } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { startIngest, titleOf } from "./ingest.js";
import { startWorker } from "./workerd.js";

/** Longer than a retry takes to come. */
const LATE_EVENT_MS = 300;

const preludeFor = (entry) => `
  import * as Sentry from "${entry}";
  import { DurableObject, RpcTarget, WorkerEntrypoint, WorkflowEntrypoint, waitUntil } from "cloudflare:workers";
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const fail = (message) => { throw new Error(message); };
  const attempt = async (call) => { try { return await call(); } catch (error) { return error.message; } };
  const stubOf = (namespace, name = "a") => namespace.get(namespace.idFromName(name));`;

/** A Worker on workerd with the usual imports and helpers, and the ingest that it reports to. */
export async function startScenario(
  source,
  { entry = "kinglet/cloudflare", ...settings } = {},
  ...script
) {
  const ingest = await startIngest(...script);
  const worker = await startWorker(ingest, preludeFor(entry) + source, settings);
  const titlesSoFar = () => ingest.items().map(titleOf).sort();
  let expected;
  onTestFinished(async () => {
    if (!expected) return;
    await pause(LATE_EVENT_MS);
    expect(titlesSoFar(), "an event came late").toEqual(expected);
  });
  return {
    ...worker,
    ingest,
    /** Waits for exactly these titles, and returns the events by title. No other may follow. */
    async expectTitles(...titles) {
      expected = titles.toSorted();
      await expect.poll(titlesSoFar).toEqual(expected);
      return Object.fromEntries(ingest.items().map((event) => [titleOf(event), event]));
    },
    async connect(path = "/") {
      const { webSocket } = await worker.fetch(path, { headers: { upgrade: "websocket" } });
      webSocket.accept();
      return webSocket;
    },
  };
}

/** A scenario whose one wrapped `fetch` handler has this body, with every trace sampled by default. */
export function startTraced(body, options = "", settings = {}, ...script) {
  const source = `
    const { logger, metrics, startSpan } = Sentry;
    const options = (env) => ({ tracesSampleRate: 1, integrations: [Sentry.tracingIntegration()], sendTimeoutMs: 20000, ${options} });
    export default Sentry.withSentry(options, { async fetch(request, env, ctx) {
      const path = new URL(request.url).pathname;
      ${body}
      return new Response();
    } });`;
  return startScenario(source, settings, ...script);
}
