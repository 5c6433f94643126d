// The package as the build leaves it.

import { cpSync, globSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { eventOf } from "../support/client.js";
import { folderWith, run, runOk } from "../support/files.js";
import { startIngest, thrownIn } from "../support/ingest.js";
import { bundle } from "../support/workerd.js";

const read = (path) => readFileSync(path, "utf8");

/** Builds a copy of the sources elsewhere, after `edit` has seen it. */
async function buildCopy(edit = () => {}) {
  const cwd = folderWith();
  for (const name of ["src", "scripts", "package.json", "tsconfig.json"])
    cpSync(name, join(cwd, name), { recursive: true });
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"), "junction");
  edit(cwd);
  await runOk(process.execPath, ["scripts/build/main.ts"], { cwd });
  return cwd;
}

test("a second build, in another folder, is identical", async () => {
  const cwd = await buildCopy();
  const files = globSync("dist/**/*.{js,map}", { cwd });
  expect(files.length).toBeGreaterThan(400);
  expect(files.filter((file) => read(join(cwd, file)) !== read(file))).toEqual([]);
});

test("both module forms share a scope, and a copy with other short names does not", async () => {
  const cwd = await buildCopy((dir) => {
    const extra = "/** @internal */ export interface Extra { oneMore: 1 }";
    writeFileSync(join(dir, "src/extra.ts"), extra);
  });
  const ingest = await startIngest();
  const main = `
    import { createRequire } from "node:module";
    import * as own from "${resolve("dist/entries/serverless.js")}";
    import * as other from "${join(cwd, "dist/entries/serverless.js")}";
    const required = createRequire(import.meta.url)("${resolve("dist/cjs/entries/serverless.js")}");
    for (const copy of [own, other]) copy.init({ dsn: "${ingest.dsn}" });
    await own.wrapHandler(() => other.wrapHandler(() => {
      required.setTag("by", "require");
      other.setTag("other", "yes");
      own.captureMessage("own");
      other.captureMessage("other");
    })())();`;
  await runOk(process.execPath, ["--input-type=module", "-e", main]);
  expect(Object.fromEntries(ingest.items().map((e) => [e.logentry.formatted, e.tags]))).toEqual({
    own: { by: "require" },
    other: { other: "yes" },
  });
});

test.for(["dist", "dist/cjs"])("each module in %s maps back to its source", (folder) => {
  const modules = globSync(
    `${folder}/{support,kernel,privacy,parts,presets,wrapper,features,platforms}/**/*.js`,
  );
  const strings = modules.flatMap((module) => {
    const map = JSON.parse(read(`${module}.map`));
    const source = read(join(dirname(module), map.sources[0]));
    expect(map.sourcesContent, module).toEqual([source]);
    return read(module)
      .split("\n")
      .flatMap((text, index) =>
        [...text.matchAll(/"[A-Z][a-z]* [\w ]{8}/g)].map(({ 0: string, index: column }) => {
          const found = originalPositionFor(new TraceMap(map), { line: index + 1, column });
          return { string, original: source.split("\n")[found.line - 1].slice(found.column) };
        }),
      );
  });
  expect(strings.length).toBeGreaterThan(20);
  expect(strings.filter(({ string, original }) => !original.includes(string.slice(1)))).toEqual([]);
});

test("where the runtime maps stacks, Kinglet's own frames are still left out", async () => {
  const ingest = await startIngest();
  const main = `import { withScope, wrapHandler } from "kinglet/serverless";
    await wrapHandler(function job() { withScope(function inner() { throw new Error("boom"); }); })().catch(() => {});`;
  const cwd = folderWith({ "main.js": main });
  await runOk(process.execPath, ["--enable-source-maps", "main.js"], {
    cwd,
    env: { SENTRY_DSN: ingest.dsn },
  });
  const { frames } = thrownIn(ingest.items()[0]).stacktrace;
  expect(frames.map((frame) => frame.function)).toEqual(["job", "inner"]);
});

test("a scope that is passed as data shows nothing of itself", async () => {
  const event = await eventOf((client) => client.captureMessage("m", { extra: { client } }));
  expect(event.extra).toEqual({ client: "[Scope]" });
});

test("exported functions have names in both module forms", async () => {
  const entries = Object.keys(JSON.parse(read("test/project/public-names.json")));
  const modules = await Promise.all(entries.map((entry) => import(entry)));
  modules.push(createRequire(import.meta.url)("kinglet/serverless"));
  const nameless = modules
    .flatMap((module) => Object.entries({ ...module, ...module.logger, ...module.metrics }))
    .filter(([, value]) => typeof value === "function" && !value.name);
  expect(nameless).toEqual([]);
  expect(modules[0].createClient.name).toBe("createClient");
});

test("the size gate fails on an entry that is over its limit, and tells by how much", async () => {
  const limits = JSON.stringify([{ name: "queue", limit: "1000 B" }]);
  const file = join(folderWith({ "limits.json": limits }), "limits.json");
  expect(await run(process.execPath, ["bench/size.js", file])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/queue +[\d,]+ B +1,000 B +-[\d,]+ B +OVER/),
  });
});

test("a bundle begins with the full scrubber, which no tiny entry loads", async () => {
  const modulesOf = async (entry) => {
    const code = await bundle(`export { withSentry } from "${entry}";`);
    return code.match(/(?<=^\/\/ dist\/)(?!support)\w+.*/gm);
  };
  expect((await modulesOf("kinglet/cloudflare"))[0]).toMatch(/^privacy/);
  const inTiny = await modulesOf("kinglet/tiny/cloudflare");
  expect(inTiny.filter((path) => path.startsWith("privacy")).sort()).toEqual([
    "privacy/compact.js",
    "privacy/filtered.js",
  ]);
});
