// Searches for an order of the modules and their functions in which a preset's bundles compress
// better, and writes it to scripts/build/order. It starts from the order of the present build.
//
//   node bench/order.js [seconds] [full|tiny]

import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { parse } from "@babel/parser";
import { build } from "esbuild";
import { ENTRIES } from "./bundles.js";

const [seconds = 120, preset = "full"] = process.argv.slice(2);
/** Those that have the least room. */
const BUNDLES = { full: ["signals", "compat"], tiny: ["tinyClient", "tinyWithSentry"] }[preset];
if (!BUNDLES) throw new Error(`The presets are full and tiny, and not ${preset}`);
const LONGEST_RUN = 6;
const FIRST_TOLERANCE = 1;

const sourceOf = (built) => built.replace(/^dist\//, "").replace(/js$/, "ts");
const fileOf = (name) => `scripts/build/order/${name}.txt`;
const pathsIn = (name) => readFileSync(fileOf(name), "utf8").match(/^\S+/gm);
/** The order of these modules' functions is the full preset's to choose. */
const settled = preset === "full" ? [] : pathsIn("full");
const imports = new Map();

/** Each module's code in a bundle, by its path. */
async function modulesOf(name, minifyIdentifiers) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: ENTRIES[name], resolveDir: "." },
    bundle: true,
    write: false,
    format: "esm",
    minifyIdentifiers,
    minifySyntax: true,
    minifyWhitespace: true,
    keepNames: true,
    external: ["node:*"],
    metafile: true,
  });
  for (const [path, input] of Object.entries(metafile.inputs))
    imports.set(
      sourceOf(path),
      input.imports.map((each) => sourceOf(each.path)),
    );
  const code = outputFiles[0].text;
  // The helper of `keep_names` comes before the first module, if any needs it.
  let start = /^.*?"name",{[\w:]+,configurable:!0}\);/.exec(code)?.[0].length ?? 0;
  const modules = new Map();
  const [{ inputs }] = Object.values(metafile.outputs);
  for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
    const isOrdered = bytesInOutput && path.startsWith("dist/") && !path.includes("entries/");
    if (isOrdered) modules.set(sourceOf(path), code.slice(start, start + bytesInOutput));
    start += bytesInOutput;
  }
  return modules;
}

/** The functions with which a module begins. */
function functionsIn(code) {
  const { declarations = [] } = parse(code, { sourceType: "module" }).program.body[0];
  const end = declarations.findIndex(({ init }) => !init?.type.includes("Function"));
  return end < 0 ? declarations : declarations.slice(0, end);
}

/** Each module as its functions' minified code by their names, and the rest. */
async function bundle(name) {
  const named = await modulesOf(name, false);
  const split = ([path, code]) => {
    // A bundler numbers the names that two modules have.
    const names = functionsIn(named.get(path)).map(({ id }) => id.name.replace(/\d+$/, ""));
    const nodes = functionsIn(code);
    const functions = new Map(
      nodes.map(({ start, end }, index) => [names[index], code.slice(start, end)]),
    );
    return [path, { functions, rest: code.slice(nodes.at(-1)?.end) }];
  };
  return new Map([...(await modulesOf(name, true))].map(split));
}

const bundles = [];
for (const name of BUNDLES) bundles.push(await bundle(name));

/** As a bundler would have it: a module comes after those that it imports. */
function layOut(entries) {
  const [given, seen, order] = [new Map(entries), new Set(), []];
  const visit = (path) => {
    if (seen.has(path)) return;
    seen.add(path);
    for (const imported of imports.get(path) ?? []) visit(imported);
    if (given.has(path)) order.push([path, given.get(path)]);
  };
  for (const path of given.keys()) visit(path);
  return order;
}

function codeOf({ functions, rest }, names) {
  const declared = names.flatMap((name) => functions.get(name) ?? []);
  return declared.length ? `var ${declared}${rest}` : rest;
}

async function sizeOf(order) {
  const compressing = bundles.map((modules) => {
    const parts = order.map(([path, names]) =>
      modules.has(path) ? codeOf(modules.get(path), names) : "",
    );
    return promisify(gzip)(parts.join(""), { level: 9, chunkSize: 65_536 });
  });
  return (await Promise.all(compressing)).reduce((sum, { length }) => sum + length, 0);
}

const below = (limit) => Math.floor(Math.random() * limit);

function withRunMoved(list) {
  const rest = [...list];
  const run = rest.splice(below(rest.length), 1 + below(1 + below(LONGEST_RUN)));
  return rest.toSpliced(below(rest.length + 1), 0, ...run);
}

function vary(order) {
  const index = below(order.length);
  const [path, names] = order[index];
  return names.length > 1 && !settled.includes(path) && below(3)
    ? order.with(index, [path, withRunMoved(names)])
    : layOut(withRunMoved(order));
}

const paths = new Set([...pathsIn(preset), ...bundles.flatMap((modules) => [...modules.keys()])]);
const namesIn = (path) =>
  bundles.toReversed().flatMap((modules) => [...(modules.get(path)?.functions.keys() ?? [])]);
let order = layOut(
  [...paths]
    .filter((path) => bundles.some((modules) => modules.has(path)))
    .map((path) => [path, [...new Set(namesIn(path))]]),
);
const before = await sizeOf(order);
let [current, best, bestOrder] = [before, before, order];
const duration = 1000 * Number(seconds);
const deadline = Date.now() + duration;
while (Date.now() < deadline) {
  const candidate = vary(order);
  const size = await sizeOf(candidate);
  // Simulated annealing: early on, a slightly worse order is taken too, to get out of a local best.
  const tolerance =
    (-Math.log(Math.random()) * FIRST_TOLERANCE * (deadline - Date.now())) / duration;
  if (size <= current + tolerance) [order, current] = [candidate, size];
  if (current < best) [bestOrder, best] = [order, current];
}
const lines = bestOrder.map(([path, names]) =>
  settled.includes(path) ? [path] : [path, ...names],
);
writeFileSync(fileOf(preset), lines.map((line) => `${line.join(" ")}\n`).join(""));
console.log(`${BUNDLES.join(" and ")} together are ${before - best} B smaller. Build again.`);
