// The built modules on workerd, by the ways that no other suite takes them there.

import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startPair } from "../platforms/cloudflare/tail/pair.js";
import { bin, folderWith, runOk } from "../support/files.js";
import { startIngest, thrownIn } from "../support/ingest.js";

const worker = (from) => `
  import { setTag, withSentry } from "${from}";
  export default withSentry(() => ({}), { fetch() { setTag("a", "b"); throw new Error("boom"); } });`;

async function bundledByBun(...flags) {
  const cwd = folderWith({ "index.js": worker("kinglet/cloudflare") });
  await runOk(
    bin("bun"),
    ["build", "index.js", "--external=node:*", "--outfile=out.js", ...flags],
    { cwd },
  );
  return { script: readFileSync(join(cwd, "out.js"), "utf8") };
}

function unbundled() {
  const main = {
    type: "ESModule",
    path: "index.js",
    contents: worker("./dist/entries/cloudflare.js"),
  };
  const own = globSync(
    "dist/{support,kernel,privacy,parts,presets,wrapper,features,platforms,entries}/**/*.js",
  );
  return { modules: [main, ...own.map((path) => ({ type: "ESModule", path }))] };
}

test.for([
  ["Bun's bundler", () => bundledByBun()],
  ["Bun's minifier", () => bundledByBun("--minify")],
  ["no bundler", unbundled],
])("with %s, an error is one event, with the application's frame alone", async ([, build]) => {
  const ingest = await startIngest();
  const pair = await startPair(
    { ...(await build()), bindings: { SENTRY_DSN: ingest.dsn } },
    ingest,
  );
  await pair.text();
  await pair.tailsDone(1);
  expect(ingest.items()).toMatchObject([{ tags: { a: "b" } }]);
  expect(thrownIn(ingest.items()[0]).stacktrace.frames).toMatchObject([
    { function: "Object.fetch" },
  ]);
});
