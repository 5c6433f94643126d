import { execFile } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/**
 * Puts Kinglet's tarball in `dir` and returns its path. It packs a copy, because packing here would
 * rebuild the package under the other tests.
 */
export async function pack(dir) {
  const cwd = join(dir, ".package");
  const npm = (...args) => promisify(execFile)("npm", args, { cwd });
  for (const name of ["package.json", "README.md", "LICENSE", "dist"])
    cpSync(name, join(cwd, name), { recursive: true });
  await npm("pkg", "delete", "scripts.prepare");
  const { stdout } = await npm("pack", "--silent", "--pack-destination", "..");
  rmSync(cwd, { recursive: true });
  return join(dir, stdout.trim());
}
