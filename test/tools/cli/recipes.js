// The recipes of docs/source-maps.md, from a real build to the original line.

import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bin, folderWith, KINGLET, runOk, startInbox } from "../../support/files.js";
import { startWorker } from "../../support/workerd.js";
import { itemsIn } from "./builds.js";

const VITE_CONFIG = `
  import { cloudflare } from "@cloudflare/vite-plugin";
  export default { plugins: [cloudflare()], build: { minify: true, sourcemap: true } };`;

const BUILDS = {
  Wrangler: ["out", "wrangler", "deploy --dry-run --outdir out"],
  Vite: ["dist/kinglet_example", "vite", "build"],
  esbuild: [
    "out",
    "esbuild",
    "src/index.ts --bundle --minify --sourcemap --format=esm --external:node:* --outdir=out",
  ],
};

const own = (cwd, args, env) =>
  runOk(process.execPath, [KINGLET, "sourcemaps", ...args], { cwd, env });
const withToken = ({ origin }) => ({
  SENTRY_AUTH_TOKEN: "any",
  SENTRY_URL: origin,
  SENTRY_ORG: "acme",
  SENTRY_PROJECT: "shop",
});

export const UPLOADS = {
  async "by DSN"(cwd, dir, inbox) {
    await own(cwd, ["inject", "--dir", dir]);
    await own(cwd, ["upload", "--dir", dir, "--dsn", inbox.dsn, "--release", "another"]);
  },
  async "as a bundle"(cwd, dir, inbox) {
    await own(cwd, ["inject", "--dir", dir]);
    await own(cwd, ["upload", "--dir", dir, "--release", "another"], withToken(inbox));
  },
  "by release alone": (cwd, dir, inbox) =>
    own(cwd, ["upload", "--dir", dir, "--release", "r1"], withToken(inbox)),
  async "by sentry-cli"(cwd, dir, inbox) {
    await runOk(bin("sentry-cli"), ["sourcemaps", "inject", dir], { cwd });
    await runOk(bin("sentry-cli"), ["sourcemaps", "upload", "--wait", dir], {
      cwd,
      env: withToken(inbox),
    });
  },
};

export async function expectOriginalLine(inbox, scriptPath) {
  const worker = await startWorker(inbox, undefined, {
    scriptPath,
    bindings: { SENTRY_RELEASE: "r1" },
  });
  await worker.text("/?coupon=SPRING");
  const events = () => itemsIn(inbox).filter(({ type }) => type === "event");
  await expect.poll(events).toHaveLength(1);
  expect(events()[0].payload.exception.values[0].stacktrace.frames.at(-1)).toMatchObject({
    filename: expect.stringMatching(/src\/checkout\.ts$/),
    lineno: 5,
    // `new RangeError`, or `RangeError` where the minifier has dropped the `new`.
    colno: expect.toBeOneOf([37, 41]),
    context_line: expect.stringContaining("throw new RangeError"),
    minified: { filename: expect.stringMatching(/index\.js$/) },
  });
}

export async function buildExample(tool) {
  const cwd = folderWith({ "vite.config.js": VITE_CONFIG });
  cpSync("examples/worker", cwd, { recursive: true });
  const [dir, command, args] = BUILDS[tool];
  await runOk(bin(command), args.split(" "), { cwd });
  return { cwd, dir, inbox: await startInbox("--json") };
}

export async function followRecipe(tool, way) {
  const { cwd, dir, inbox } = await buildExample(tool);
  await UPLOADS[way](cwd, dir, inbox);
  await expectOriginalLine(inbox, join(cwd, dir, "index.js"));
}
