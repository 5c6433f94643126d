// Runs the tests against real servers. They are Python packages, which this installs into a virtual
// environment on first use, and again when their pins have changed.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const REQUIREMENTS = "test/servers/requirements.txt";
const VENV = "test/servers/.venv";
const STAMP = `${VENV}/installed-from`;
const CHECK = "import ensurepip, sys, venv; sys.exit(sys.version_info < (3, 11))";

function install() {
  const pins = readFileSync(REQUIREMENTS, "utf8");
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === pins) return;
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python"];
  const python = candidates.find((name) => spawnSync(name, ["-c", CHECK]).status === 0);
  if (!python) {
    console.error(
      `These tests need Python 3.11 or later with its venv module, and ${candidates.join(" or ")} is not that. Install it, or name it in PYTHON.`,
    );
    process.exit(1);
  }
  console.error("Installing Bugsink and Sentry's normalizer...");
  execFileSync(python, ["-m", "venv", "--clear", VENV], { stdio: "inherit" });
  const pip = ["install", "--quiet", "--disable-pip-version-check", "-r", REQUIREMENTS];
  execFileSync(`${VENV}/bin/pip`, pip, { stdio: "inherit" });
  writeFileSync(STAMP, pins);
}

install();
const env = { ...process.env, KINGLET_SUITE: "test/servers" };
const args = ["run", ...process.argv.slice(2)];
process.exitCode = spawnSync("vitest", args, { env, stdio: "inherit" }).status ?? 1;
