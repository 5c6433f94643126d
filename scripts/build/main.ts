// Builds the modules that ship in an isolate: one for each source file, so that a bundler can drop
// whole files. docs/architecture.md explains the steps.

import { execFileSync } from "node:child_process";
import { hash } from "node:crypto";
import { globSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ts } from "ts-morph";
import { findInlined } from "./constants.ts";
import type { Observed } from "./functions.ts";
import { compile, compress, readModule, rewrite, toCommonJs, writeModule } from "./module.ts";
import { functionOrderOf, withOrder } from "./order.ts";
import { loadProgram } from "./program.ts";
import { chooseShortNames } from "./short-names.ts";
import { checkShortNames } from "./surface.ts";

/** These carry their libraries, so tsup bundles them. */
const TOOLS = ["tools/cli/**", "tools/vite/**", "entries/vite.ts"];

const withSlashes = (path: string): string => path.replaceAll("\\", "/");
const paths = globSync("**/*.ts", { cwd: "src", exclude: TOOLS }).map(withSlashes).sort();

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const published = Object.values<{ default?: string }>(exports).map((entry) => entry.default);
const builtPathOf = (path: string): string => `./dist/${path.replace(/\.ts$/, ".js")}`;
const sourcePathOf = (path: string): string => withSlashes(resolve("src", path));
const entries = paths.filter((path) => published.includes(builtPathOf(path)));

const program = loadProgram(paths.map(sourcePathOf));
const names = chooseShortNames(program);
checkShortNames(program, entries.map(sourcePathOf), names);
const layout = hash("sha256", JSON.stringify(names)).slice(0, 8);

const inlined = findInlined(program);
const modules = await Promise.all(
  paths.map(async (path, index) => {
    const module = readModule(path, program.modules[index] as ts.SourceFile, inlined);
    return compress(await compile(module, names, layout));
  }),
);
for (const module of modules) writeModule(module, "dist");

const probe = [join(import.meta.dirname, "first-error.ts"), ...entries.map(builtPathOf)];
const observed: Observed = JSON.parse(execFileSync(process.execPath, probe, { encoding: "utf8" }));

for (const module of modules.map((each) => rewrite(each, observed, functionOrderOf(each)))) {
  writeModule(entries.includes(module.path) ? withOrder(module, modules) : module, "dist");
  // Lambda and Vercel do not let `require` load an ES module. Neither runs the compat entries.
  if (!module.path.includes("compat/")) writeModule(await toCommonJs(module), "dist/cjs");
}
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
