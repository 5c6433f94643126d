// In development nobody uploads a map, but the build that is running is in the project.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { TraceMap } from "@jridgewell/trace-mapping";
import { debugIdOf, parseSourceMap } from "../sourcemaps/source-map.js";
import type { ParsedMap } from "./store.js";

const WRANGLER_BUILDS = ".wrangler/tmp";

/** The frames of an event mostly share one map. */
let latest: { key: string; map: ParsedMap } | undefined;

/** Reads only below the folder that the inbox was started in. */
export function findLocalMap(file: string): ParsedMap | undefined {
  const script = file.startsWith("file:///") ? fileURLToPath(file) : file;
  const [found] = [script, ...devBuilds().map((dir) => join(dir, script))]
    .map((path) => resolve(`${path}.map`))
    .filter((path) => !relative(".", path).startsWith("..") && existsSync(path))
    .map((path) => ({ path, changedAt: statSync(path).mtimeMs }))
    .sort((a, b) => b.changedAt - a.changedAt);
  if (!found) return;
  const key = JSON.stringify(found);
  if (latest?.key !== key) {
    const map = parseSourceMap(readFileSync(found.path));
    latest = { key, map: { tracer: new TraceMap(map, found.path), debugId: debugIdOf(map) } };
  }
  return latest.map;
}

function devBuilds(): string[] {
  const names = existsSync(WRANGLER_BUILDS) ? readdirSync(WRANGLER_BUILDS) : [];
  return names.filter((name) => name.startsWith("dev-")).map((name) => join(WRANGLER_BUILDS, name));
}
