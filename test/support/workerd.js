import { build } from "esbuild";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { onTestFinished } from "vitest";
import { SUITE } from "./files.js";

/** The newest date that the installed workerd knows. */
export const TODAY = "2026-12-08";

export const CONFIGURATIONS = [
  { title: "today's date", compatibilityDate: TODAY },
  {
    title: "nodejs_als at an old date",
    compatibilityDate: "2024-04-03",
    compatibilityFlags: ["nodejs_als"],
  },
];

/** Bundles a Worker's source against the built package, as Wrangler would. */
export async function bundle(contents, { loader, ...options } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, loader, resolveDir: SUITE },
    bundle: true,
    write: false,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["node:*", "cloudflare:*"],
    logLevel: "silent",
    ...options,
  });
  return outputFiles[0].text;
}

/** Runs Workers on workerd for the length of the test. The first one receives the requests. */
export async function startWorkers(...definitions) {
  const logs = [];
  const workers = await Promise.all(
    definitions.map(async ({ source, bundling, title, isInspected, ...worker }) => ({
      name: "app",
      modules: true,
      compatibilityDate: TODAY,
      ...(source && { script: await bundle(source, bundling) }),
      ...worker,
    })),
  );
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      cf: false,
      inspectorPort: definitions[0].isInspected ? 0 : undefined,
      unsafeTriggerHandlers: true,
      handleStructuredLogs: ({ message }) => logs.push(message),
      workers,
    }),
  );
  onTestFinished(() => miniflare.dispose());
  await miniflare.ready;
  const fetch = (path = "/", init = {}) =>
    miniflare.dispatchFetch(`https://shop.test${path}`, init);
  return {
    miniflare,
    logs,
    fetch,
    text: async (path, init) => (await fetch(path, init)).text(),
    json: async (path, init) => JSON.parse(await (await fetch(path, init)).text()),
  };
}

/** One Worker with `SENTRY_DSN` bound to the ingest. */
export function startWorker(ingest, source, { bindings, ...worker } = {}) {
  return startWorkers({ source, bindings: { SENTRY_DSN: ingest.dsn, ...bindings }, ...worker });
}
