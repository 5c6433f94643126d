import { join } from "node:path";
import { test } from "vitest";
import { bin, runOk } from "../../support/files.js";
import { buildExample, expectOriginalLine, followRecipe, UPLOADS } from "./recipes.js";

test.each([
  ["Wrangler", "as a bundle"],
  ["esbuild", "by release alone"],
])("built by %s and uploaded %s, a frame resolves", followRecipe);

test("Wrangler deploys the injected script without bundling it again", async () => {
  const { cwd, dir, inbox } = await buildExample("Wrangler");
  await UPLOADS["by DSN"](cwd, dir, inbox);
  await runOk(
    bin("wrangler"),
    "deploy out/index.js --no-bundle --dry-run --outdir deployed".split(" "),
    { cwd },
  );
  await expectOriginalLine(inbox, join(cwd, "deployed/index.js"));
});
