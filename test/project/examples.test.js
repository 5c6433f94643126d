import { expect, test } from "vitest";
import { bin, folderWith, launch, run } from "../support/files.js";
import { answer, startIngest, titleOf } from "../support/ingest.js";

test("the demo prints the original line, marked MAPPED", async () => {
  const { code, stdout } = await run(process.execPath, ["examples/demo.js"]);
  expect(stdout).toMatch(/src\/checkout\.ts:5:37\) {2}MAPPED.*\n.*throw new RangeError/);
  expect([code, stdout.includes("hunter2")]).toEqual([0, false]);
});

test.each([
  [answer.ok, 0],
  [answer.status(403), 1],
])(
  "with SENTRY_DSN the demo reports there, and tells how that went (%#)",
  async (respond, code) => {
    const ingest = await startIngest(respond);
    const result = await run(process.execPath, ["examples/demo.js"], {
      env: { SENTRY_DSN: ingest.dsn },
    });
    expect([result.code, ingest.requests.length, result.stdout.includes("inbox")]).toEqual([
      code,
      1,
      false,
    ]);
  },
);

test.each([
  ["hono", "/users/7", "The profile store is down", "GET /users/:id"],
  ["durable-object", "/?add=0.5", "The amount must be a whole number", "CounterObject.add"],
])("the %s example reports under wrangler dev", async (name, path, title, transaction) => {
  const ingest = await startIngest();
  const flags = [
    "--ip",
    "127.0.0.1",
    "--port",
    "0",
    "--inspector-port",
    "0",
    "--persist-to",
    folderWith(),
  ];
  const dev = launch(bin("wrangler"), [
    "dev",
    "--config",
    `examples/${name}/wrangler.json`,
    "--var",
    `SENTRY_DSN:${ingest.dsn}`,
    ...flags,
  ]);
  const [, origin] = await dev.waitFor(/Ready on (http:\S+)/);
  expect((await fetch(origin + path)).status).toBe(500);
  expect((await ingest.take()).map((event) => [titleOf(event), event.transaction])).toEqual([
    [title, transaction],
  ]);
});
