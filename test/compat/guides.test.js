// Programs in the shapes of Sentry's guides. They import `@sentry/cloudflare`, which is not installed here.

import { globSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { bin, folderWith, run, runOk } from "../support/files.js";
import { startIngest, titleOf } from "../support/ingest.js";
import { startWorker, TODAY } from "../support/workerd.js";

const GUIDES = globSync("test/compat/guides/*.ts", { exclude: ["**/*.d.ts"] });
const BINDINGS = {
  "durable-object": { durableObjects: { ROOM: "Room" } },
  workflow: { workflows: { FLOW: { name: "flow", className: "Flow" } } },
};

test("they compile against the preset", async () => {
  expect(await run(bin("tsc"), ["-p", "test/compat/guides"])).toMatchObject({
    code: 0,
    stdout: "",
  });
});

test.for(GUIDES)("with Wrangler's alias and no other change, %s reports", async (path) => {
  const name = basename(path, ".ts");
  const config = {
    name,
    main: "index.ts",
    compatibility_date: TODAY,
    alias: { "@sentry/cloudflare": "kinglet/compat/cloudflare" },
  };
  const cwd = folderWith({
    "index.ts": readFileSync(path),
    "wrangler.json": JSON.stringify(config),
  });
  // Wrangler resolves an alias as an installed package.
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(process.cwd(), join(cwd, "node_modules/kinglet"), "junction");
  await runOk(bin("wrangler"), ["deploy", "--dry-run", "--outdir", "out"], { cwd });
  const ingest = await startIngest();
  const worker = await startWorker(ingest, undefined, {
    script: readFileSync(join(cwd, "out/index.js"), "utf8"),
    d1Databases: ["DB"],
    versionMetadata: "CF_VERSION_METADATA",
    ...BINDINGS[name],
  });
  await worker.text("/shop");
  const events = await ingest.take();
  expect(events.map(titleOf)).toEqual([name]);
  if (name === "hono") expect(events[0].transaction).toBe("GET /:page");
});
