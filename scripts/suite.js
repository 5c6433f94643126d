// Heavy tools live in folders of test/ that have their own lock files. This installs one on first
// use, and again when its lock file has changed, and then runs a command with its tools.
//
//   node scripts/suite.js <folder> [command...]

import { execSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

const [name, command, ...args] = process.argv.slice(2);
const folder = resolve("test", name);
const modules = join(folder, "node_modules");

function link(target, path) {
  rmSync(path, { force: true });
  symlinkSync(target, path, "junction");
}

function install() {
  const lock = readFileSync(join(folder, "package-lock.json"), "utf8");
  const stamp = join(modules, ".installed-from");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  console.error(`Installing the tools of test/${name}...`);
  execSync("npm ci --include=dev --loglevel=error", { cwd: folder, stdio: ["ignore", 2, 2] });
  writeFileSync(stamp, lock);
}

install();
// Not a `file:` dependency, since npm would install the checkout's tools once more for that.
link(resolve("."), join(modules, "kinglet"));
if (name === "peers") link(modules, "bench/node_modules");

if (command) {
  const PATH = [join(modules, ".bin"), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, KINGLET_SUITE: `test/${name}` };
  const shell = process.platform === "win32";
  process.exitCode = spawnSync(command, args, { env, shell, stdio: "inherit" }).status ?? 1;
}
