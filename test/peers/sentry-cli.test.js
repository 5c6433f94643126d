import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { bin, folderWith, kinglet, runOk } from "../support/files.js";
import { built } from "../tools/cli/builds.js";
import { followRecipe } from "../tools/cli/recipes.js";
import { injected, startServer, upload } from "../tools/cli/upload-server.js";

test("built by Wrangler and uploaded by sentry-cli, a frame resolves", () =>
  followRecipe("Wrangler", "by sentry-cli"));

test("what sentry-cli injected is left alone", async () => {
  const dir = folderWith(built("a.js"));
  const snapshot = () =>
    readdirSync(dir).map((name) => [name, readFileSync(join(dir, name), "utf8")]);
  await runOk(bin("sentry-cli"), ["sourcemaps", "inject", dir]);
  const theirs = snapshot();
  await kinglet(["sourcemaps", "inject", "--dir", dir]);
  expect(snapshot()).toEqual(theirs);
});

test("the bundle has the layout and the manifest of sentry-cli's", async () => {
  const dir = await injected({ ...built("lib/a.js"), ...built("b.mjs", "throw 2") });
  const [ours, theirs] = [
    await startServer(),
    await startServer({ asksForChunks: true, state: "ok", chunkSize: 1e5 }),
  ];
  await upload(dir, ["--dist", "7"], ours.env);
  await runOk(bin("sentry-cli"), ["sourcemaps", "upload", "--release", "r1", "--dist", "7", dir], {
    env: theirs.env,
  });
  const layout = (bundle) => {
    const files = unzipSync(bundle);
    const { debug_id, ...manifest } = JSON.parse(strFromU8(files["manifest.json"]));
    const script = strFromU8(files["files/_/_/lib/a.js"]);
    return {
      prefix: bundle.subarray(0, 12),
      names: Object.keys(files).sort(),
      manifest,
      idLength: debug_id.length,
      script,
    };
  };
  expect(layout(ours.bundle())).toEqual(layout(theirs.bundle()));
});
