import { convertV4MiniflareOptions, Miniflare } from "miniflare";

export const COMPATIBILITY_DATE = "2026-12-08";

export async function startWorkerd(workers, shared = {}) {
  const defaults = { modules: true, compatibilityDate: COMPATIBILITY_DATE };
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      cf: false,
      handleStructuredLogs() {},
      workers: workers.map((worker) => ({ ...defaults, ...worker })),
      ...shared,
    }),
  );
  await miniflare.ready;
  return miniflare;
}

export async function ask(miniflare, path) {
  const response = await miniflare.dispatchFetch(`https://shop.test${path}`);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return JSON.parse(text);
}

/** Miniflare's list of modules, from their sources by name. The first is the Worker's entry. */
export function modulesOf(sources) {
  return Object.entries(sources).map(([path, contents]) => ({ type: "ESModule", path, contents }));
}
