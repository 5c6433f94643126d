import { resolve } from "node:path";
import { buildWithWrangler } from "./wrangler.js";

export const CONTENDERS = ["bare", "floor", "tiny", "kinglet", "toucan", "official"];
export const WITH_SIGNALS = ["bare", "kinglet-signals", "official-signals"];

export const pathOf = (name) => resolve(`.tmp/bench/${name}/out/index.js`);

/** Returns each contender's Worker, as Wrangler builds it. */
export async function buildContenders(names = CONTENDERS) {
  const scripts = {};
  for (const name of names) {
    const source = `export { default } from "${resolve(`bench/workers/${name}.js`)}";`;
    scripts[name] = await buildWithWrangler(`.tmp/bench/${name}`, source);
  }
  return scripts;
}

/** A contender that sends less than it should would look cheap. */
export function checkSent(name, path, sent, requests) {
  const hasSignals = name.endsWith("-signals");
  const expected = {
    events: path === "/fail" && name !== "bare" ? requests : 0,
    logs: hasSignals ? 5 * requests : 0,
    traces: hasSignals && path !== "/unsampled" ? requests : 0,
  };
  if (JSON.stringify(sent) !== JSON.stringify(expected)) {
    throw new Error(
      `${name} sent ${JSON.stringify(sent)} for ${path}, not ${JSON.stringify(expected)}`,
    );
  }
}
