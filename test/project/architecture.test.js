import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { bundle } from "../support/workerd.js";

const folderOf = (path) => path.split("/")[1];
const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/^(?:import|export|}).* from "(.+)";$/gm)].map(
    ([, path]) => path,
  );
const FILES = globSync("src/*/**/*.ts");

test("imports point inward, as docs/architecture.md has it", () => {
  const [, table] = readFileSync("docs/architecture.md", "utf8").split(/## Folders|## Working/);
  const layers = [...table.matchAll(/^\| (`.*?) \|/gm)].map(([, cell]) => cell.match(/\w+/g));
  expect(layers.flat().sort()).toEqual([...new Set(FILES.map(folderOf))].sort());
  const rank = (path) => layers.findIndex((layer) => layer.includes(folderOf(path)));
  const outward = FILES.flatMap((file) =>
    importsOf(file)
      .filter((path) => path.startsWith(".") && rank(join(dirname(file), path)) > rank(file))
      .map((path) => `${file} imports ${path}`),
  );
  expect(outward).toEqual([]);
});

test("code for isolates imports nothing but its host", () => {
  const external = FILES.filter((file) => !/^src\/(cli|build)\//.test(file)).flatMap((file) =>
    importsOf(file)
      .filter((path) => !path.startsWith("."))
      .map((path) => `${folderOf(file)}: ${path}`),
  );
  expect(external.sort()).toEqual(["cloudflare: node:async_hooks", "hono: hono/route"]);
});

test.each([
  ["consoleIntegration", '"Console"'],
  ["captureConsoleIntegration", '"CaptureConsole"'],
  ["fetchIntegration", "recordsFetch"],
  ["extraErrorDataIntegration", '"ExtraErrorData"'],
  ["rewriteFramesIntegration", '"RewriteFrames"'],
  ["unhandledRejectionIntegration", "unhandledrejection"],
  ["limitRepeats", "repeats_held_back"],
  ["cronTriggersIntegration", '"CronTriggers"'],
  ["withMonitor", "check_in_id"],
  ["captureFeedback", "contact_email"],
  ["scrub", "IPV6"],
  ["redactSecrets", "spellingsOf"],
  ["instrumentDurableObjectWithSentry", "blockConcurrencyWhile"],
  ["instrumentWorkflowWithSentry", "NonRetryableError"],
])("%s is only in a bundle that uses it", async (name, mark) => {
  const using = (names) =>
    bundle(
      `import * as Sentry from "kinglet/cloudflare"; export default [${names.map((each) => `Sentry.${each}`)}];`,
    );
  const base = ["withSentry", "captureException", "setTag"];
  expect(await using(base)).not.toContain(mark);
  expect(await using([...base, name])).toContain(mark);
});

test("the public names are the promised ones", async () => {
  const names = {};
  for (const entry of ["", "/cloudflare", "/hono", "/serverless", "/tail", "/queue", "/build"]) {
    names[`kinglet${entry}`] = Object.keys(await import(`kinglet${entry}`)).sort();
  }
  expect(names).toEqual(JSON.parse(readFileSync("test/project/public-names.json", "utf8")));
});
