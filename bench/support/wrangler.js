import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { promisify } from "node:util";

/** A date before Node compatibility became the default, so that no polyfill is counted. */
const SETTINGS = "--compatibility-date 2026-01-01 --compatibility-flags nodejs_als";

/** Builds a Worker with `wrangler deploy --dry-run --minify`, into `{dir}/out/index.js`. */
export async function buildWithWrangler(dir, source) {
  mkdirSync(dir, { recursive: true });
  writeFileSync(`${dir}/index.js`, source);
  const args = `deploy index.js --name bench --dry-run --minify --outdir out ${SETTINGS}`.split(
    " ",
  );
  await promisify(execFile)(
    process.execPath,
    [resolve("node_modules/wrangler/bin/wrangler.js"), ...args],
    {
      cwd: dir,
      env: { ...process.env, WRANGLER_SEND_METRICS: "false", WRANGLER_HIDE_BANNER: "true" },
    },
  );
  return readFileSync(`${dir}/out/index.js`, "utf8");
}
