import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { bundle } from "../support/workerd.js";

const FILES = globSync("src/**/*.ts");
const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/^(?:import|export|}).* from "(.+)";$/gm)].map(
    ([, path]) => path,
  );
const EDGES = FILES.flatMap((file) =>
  importsOf(file)
    .filter((path) => path.startsWith("."))
    .map((path) => [file, join(dirname(file), path)]),
);
const edgesWhere = (isWrong) =>
  EDGES.filter(([from, to]) => isWrong(from, to)).map((edge) => edge.join(" imports "));

const [, table] = readFileSync("docs/architecture.md", "utf8").split(/## Layers|## Where/);
const LAYERS = [...table.matchAll(/^\| `(.*?)` \|/gm)].map(([, folder]) => `src/${folder}/`);
const rank = (path) => LAYERS.findIndex((folder) => path.startsWith(folder));

test("imports point inward, as docs/architecture.md has it", () => {
  expect([...new Set(FILES.map((file) => LAYERS[rank(file)]))].sort()).toEqual(LAYERS.toSorted());
  expect(edgesWhere((from, to) => rank(to) > rank(from))).toEqual([]);
});

test("no platform or framework knows another: only the entries join them", () => {
  const hostOf = (path) => /^src\/(?:platforms|frameworks)\/[\w-]+/.exec(path)?.[0];
  expect(
    edgesWhere((from, to) => hostOf(from) && hostOf(to) && hostOf(from) !== hostOf(to)),
  ).toEqual([]);
});

test("nothing but their own entries imports the presets", async () => {
  expect(
    edgesWhere(
      (from, to) => to.startsWith("src/compat/") && !/^src\/(entries\/)?compat\//.test(from),
    ),
  ).toEqual([]);
  const lean = await bundle(`export * from "kinglet/cloudflare"; export * from "kinglet/hono";`);
  expect([lean.includes("dist/core/"), lean.includes("dist/compat/")]).toEqual([true, false]);
});

test("code for isolates imports nothing but its host", () => {
  const external = FILES.filter((file) => !file.startsWith("src/tools/")).flatMap((file) =>
    importsOf(file)
      .filter((path) => !path.startsWith("."))
      .map((path) => `${file.split("/")[2]}: ${path}`),
  );
  expect(external.sort()).toEqual([
    "cloudflare: node:async_hooks",
    "hono: hono",
    "hono: hono/route",
  ]);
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
  ["tracingIntegration", "http.server"],
  ["startSpan", "sample_rand"],
  ["bindingsIntegration", "db.query"],
  ["logger", "severity_number"],
  ["metrics", "items.trace-metric"],
  ["wrapRequestHandler", "captureErrors"],
  ["envSecretsIntegration", '"EnvSecrets"'],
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
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.keys(exports).filter((path) => !/json$|cloudflare\//.test(path));
  for (const entry of entries.map((path) => path.slice(1))) {
    names[`kinglet${entry}`] = Object.keys(await import(`kinglet${entry}`)).sort();
  }
  expect(names).toEqual(JSON.parse(readFileSync("test/project/public-names.json", "utf8")));
});
