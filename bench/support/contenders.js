import { resolve } from "node:path";
import { buildWithWrangler } from "./wrangler.js";

export const CONTENDERS = ["bare", "floor", "kinglet", "toucan", "official"];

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

export function checkSent(name, path, sent, requests) {
  const expected = path === "/fail" && name !== "bare" ? requests : 0;
  if (sent !== expected)
    throw new Error(`${name} sent ${sent} events for ${path}, not ${expected}`);
}
