// A bundler lays out modules in the order in which it finds them, and gzip does best where similar
// code stands close together. `npm run size:order` searches for such an order.

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { ts } from "ts-morph";
import { type Module, prepend } from "./module.ts";

/** The modules by their paths, each with the names of its functions. */
function readOrder(preset: string): Map<string, string[]> {
  return new Map(
    readFileSync(new URL(`order/${preset}.txt`, import.meta.url), "utf8")
      .split("\n")
      .map((line) => line.split(" "))
      .map(([path = "", ...functions]) => [path, functions]),
  );
}

const FULL = readOrder("full");
const TINY = readOrder("tiny");

/** A module is built once, so where both presets have it, the full one decides. */
export function functionOrderOf({ path }: Module): string[] | undefined {
  return FULL.get(path) ?? TINY.get(path);
}

/** Makes an entry name the modules in its preset's order, as far as it loads them anyway. */
export function withOrder(entry: Module, modules: Module[]): Module {
  const loaded = pathsLoadedBy(entry, modules);
  const order = loaded.has("presets/tiny.ts") ? TINY : loaded.has("presets/full.ts") && FULL;
  if (!order) return entry;
  const statements = [...order.keys()]
    .filter((path) => loaded.has(path))
    .map((path) => {
      const specifier = posix.relative(posix.dirname(entry.path), path).replace(/ts$/, "js");
      return `export{}from"${specifier}";`;
    });
  return prepend(entry, statements.join(""));
}

function pathsLoadedBy(entry: Module, modules: Module[]): Set<string> {
  const paths = new Set([entry.path]);
  // A set's loop also visits what is added meanwhile.
  for (const path of paths) {
    const code = modules.find((module) => module.path === path)?.code ?? "";
    for (const { fileName } of ts.preProcessFile(code).importedFiles)
      paths.add(posix.join(posix.dirname(path), fileName).replace(/js$/, "ts"));
  }
  return paths;
}
