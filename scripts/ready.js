// Makes a checkout ready to run: installs the first time, and builds every time.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// An install ends with a build of its own.
const isInstalled = existsSync("node_modules/.package-lock.json");
execSync(isInstalled ? "npm run --silent build" : "npm ci --include=dev", { stdio: "inherit" });
