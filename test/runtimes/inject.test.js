import { expect, test } from "vitest";
import { bin, folderWith, kinglet, run, runOk } from "../support/files.js";

const SOURCE = `"use strict";
  console.log("ran", require("node:path").sep, (function () { return !this; })());
  console.error(Object.keys(globalThis._sentryDebugIds ?? {}).length);`;

const BUN = ["bun", "build main.cjs --outdir out --target bun --sourcemap=linked"];
const ESBUILD = ["esbuild", "main.cjs --bundle --platform=node --sourcemap --outdir=out"];

async function build([tool, flags], more) {
  const cwd = folderWith({ "main.cjs": SOURCE, "package.json": "{}" });
  await runOk(bin(tool), `${flags} ${more}`.split(" "), { cwd });
  const runtime = tool === "bun" ? bin("bun") : process.execPath;
  return {
    start: () => run(runtime, ["out/main.js"], { cwd }),
    inject: () => kinglet(["sourcemaps", "inject", "out"], { cwd }),
  };
}

test.each([
  [BUN, "--format=esm"],
  [BUN, "--format=cjs"],
  [BUN, "--format=cjs --minify"],
  [ESBUILD, "--format=cjs --minify"],
  [ESBUILD, "--format=iife"],
])("the output of %j %s runs as before, and files its ID", async (bundler, flags) => {
  const { start, inject } = await build(bundler, flags);
  const before = await start();
  expect(before.stdout).toContain("ran");
  expect((await inject()).code).toBe(0);
  expect(await start()).toEqual({ ...before, stderr: "1\n" });
  expect((await inject()).stdout).toContain("(unchanged)");
});

test("a bytecode bundle is refused, and left as it is", async () => {
  const { start, inject } = await build(BUN, "--bytecode");
  const before = await start();
  expect(await inject()).toMatchObject({ code: 1, stderr: expect.stringContaining("bytecode") });
  expect(await start()).toEqual(before);
});
