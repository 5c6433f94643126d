import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { printWarning } from "../output.js";

/** The files below a folder, through links too. `seen` holds real paths, so each comes once. */
export function listFiles(dir: string, seen: Set<string>): string[] {
  if (!isNew(dir, seen)) return [];
  const entries = readdirSync(dir, { withFileTypes: true })
    // macOS leaves a `._` twin of each file on other file systems.
    .filter(({ name }) => name !== "node_modules" && !name.startsWith("._"))
    // Links last, so that a file keeps its own name.
    .sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()));
  return entries.flatMap(({ name }) => {
    const path = join(dir, name);
    const stats = statOf(path);
    if (stats?.isDirectory()) return listFiles(path, seen);
    return stats?.isFile() && isNew(path, seen) ? [path] : [];
  });
}

export function isNew(path: string, seen: Set<string>): boolean {
  const real = realpathSync(path);
  return !seen.has(real) && !!seen.add(real);
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    printWarning(`${path} is skipped: it is a link that leads nowhere`);
    return undefined;
  }
}
