import { cpSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { folderWith, runOk } from "../support/files.js";

/** Packs a copy, because packing here would rebuild the package under the other tests. */
export async function pack() {
  const cwd = folderWith({}, tmpdir());
  for (const name of ["package.json", "README.md", "LICENSE", "dist"])
    cpSync(name, join(cwd, name), { recursive: true });
  await runOk("npm", ["pkg", "delete", "scripts.prepare"], { cwd });
  return join(cwd, (await runOk("npm", ["pack", "--silent"], { cwd })).stdout.trim());
}
