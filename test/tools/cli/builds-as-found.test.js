// Build folders as users have them.

import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { folderWith, KINGLET, kinglet, launch, runOk } from "../../support/files.js";
import { startIngest } from "../../support/ingest.js";
import { built } from "./builds.js";

const inject = (cwd, ...args) => kinglet(["sourcemaps", "inject", ...args], { cwd });
const read = (...path) => readFileSync(join(...path), "utf8");
const idOf = (...path) => JSON.parse(read(...path)).debugId;
const mapWith = (fields) => JSON.stringify({ ...JSON.parse(built("a.js")["a.js.map"]), ...fields });

test.each([true, false])(
  "a bundle with an injected library in it has its own ID, in its events too (minified: %s)",
  async (minify) => {
    const cwd = folderWith(built("lib/total.js"));
    await inject(cwd, "lib");
    const ids = [idOf(cwd, "lib/total.js.map")];
    for (const version of ["1", "2"]) {
      const contents = `import { total } from "./lib/total.js"; import { createClient } from "kinglet";
        try { total("${version}"); } catch (error) { createClient({ dsn: process.argv[2] }).captureException(error); }`;
      const outfile = join(cwd, "out/app.js");
      buildSync({
        stdin: { contents, resolveDir: cwd },
        bundle: true,
        sourcemap: true,
        minify,
        outfile,
      });
      await inject(cwd, "out");
      ids.push(idOf(`${outfile}.map`));
    }
    expect(new Set(ids).size).toBe(3);
    const ingest = await startIngest();
    await runOk(process.execPath, ["out/app.js", ingest.dsn], { cwd });
    expect(ingest.items()[0].debug_meta.images.map(({ debug_id }) => debug_id)).toEqual([ids[2]]);
  },
);

test("a new script beside an old map is refused, and a fresh map beside an old script is shifted", async () => {
  const files = built("a.js");
  const cwd = folderWith(files);
  await inject(cwd, ".");
  const injected = [read(cwd, "a.js"), read(cwd, "a.js.map")];

  writeFileSync(join(cwd, "a.js.map"), files["a.js.map"]);
  expect((await inject(cwd, ".")).code).toBe(0);
  expect([read(cwd, "a.js"), read(cwd, "a.js.map")]).toEqual(injected);

  writeFileSync(join(cwd, "a.js"), built("a.js", "throw 2")["a.js"]);
  expect(await inject(cwd, ".")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(
      "a.js cannot be injected: its source map is from an earlier build",
    ),
  });
});

test("every path counts, links are followed and kept, and foreign files stop nothing", async () => {
  const { "x.js": code, "x.js.map": map } = built("x.js");
  const cwd = folderWith({
    ...built("a/1.js"),
    ...built("b/2.js"),
    ...built("c/3.js"),
    ...built("far/4.js"),
    ...built("near/5.js"),
    "a/6.js": code.replace(/\/\/#.*/, "/*# sourceMappingURL=my map.json */"),
    "a/my map.json": map,
    "a/vendor.js": Buffer.from("// caf\xe9", "latin1"),
    "a/._1.js": Buffer.from([0, 5, 0x16, 0xff]),
    "a/._1.js.map": Buffer.from([0, 5, 0x16, 0xff]),
  });
  const links = {
    "a/far": "../far",
    "a/5.js": "../near/5.js",
    "a/loop": ".",
    "a/lost.js": "nowhere",
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(cwd, path));
  const args = ["--dir", "a", "--dir", "b", "c/3.js"];
  expect((await inject(cwd, ...args, "--dry-run")).stdout).toContain("Would inject 6 scripts");
  expect((await inject(cwd, ...args)).stdout).toContain("Injected 6 scripts");
  expect(lstatSync(join(cwd, "a/5.js")).isSymbolicLink()).toBe(true);
  expect(read(cwd, "near/5.js")).toContain(idOf(cwd, "near/5.js.map"));
});

test.each([
  [{ mappings: "AA!A" }, '"mappings" is malformed for line 1'],
  [{ mappings: ";AA" }, '"mappings" is malformed for line 2'],
  [{ mappings: "AAAg" }, '"mappings" is malformed'],
  [{ mappings: "D" }, "a column out of range"],
  [{ mappings: "ACAA" }, "a source out of range"],
  [{ sources: [1] }, '"sources" is not a list of strings'],
  [{ sourcesContent: "a" }, '"sourcesContent" is not a list of strings'],
  [{ sections: [null] }, 'section 1: it has no "offset"'],
  [{ sections: [{ offset: { line: 0, column: 0 }, url: "b.map" }] }, 'section 1: it has no "map"'],
])("a map with %j is refused with its cause", async (fields, cause) => {
  const cwd = folderWith({ ...built("a.js"), "a.js.map": mapWith(fields) });
  const { code, stderr } = await inject(cwd, ".");
  expect([code, read(cwd, "a.js.map")]).toEqual([1, mapWith(fields)]);
  expect(stderr).toMatch(/^error: a\.js\.map /);
  expect(stderr).toContain(cause);
});

test("Ctrl-C in the middle of a write leaves whole pairs and no temporary file", async () => {
  const cwd = folderWith({
    ...built("out/a.js"),
    ...built("out/b.js"),
    "interrupt.cjs": `
      const fs = require("node:fs");
      const { renameSync } = fs;
      fs.renameSync = (...args) => { process.kill(process.pid, "SIGINT"); renameSync(...args); };
      require("node:module").syncBuiltinESMExports();`,
  });
  const args = ["-r", "./interrupt.cjs", KINGLET, "sourcemaps", "inject", "out"];
  expect((await launch(process.execPath, args, { cwd }).ended).code).toBeNull();
  expect(readdirSync(join(cwd, "out"))).toEqual(["a.js", "a.js.map", "b.js", "b.js.map"]);
  expect(read(cwd, "out/a.js")).toContain(idOf(cwd, "out/a.js.map"));
  expect(read(cwd, "out/b.js")).not.toContain("debugId");
});
