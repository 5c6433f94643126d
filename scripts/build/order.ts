// A bundler lays out modules in the order in which it finds them, and gzip looks back only 32 kB.
// The scrubber's patterns resemble no other code, so in the middle they would keep similar code apart.

import { posix } from "node:path";
import { ts } from "ts-morph";
import { type Module, prepend } from "./module.ts";

const SCRUBBER = "privacy/text.ts";

/** Makes an entry name the scrubber first, if it loads that anyway. */
export function withScrubberFirst(entry: Module, modules: Module[]): Module {
  if (!pathsLoadedBy(entry, modules).has(SCRUBBER)) return entry;
  const specifier = posix.relative(posix.dirname(entry.path), SCRUBBER).replace(/ts$/, "js");
  return prepend(entry, `export{}from"${specifier}";`);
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
