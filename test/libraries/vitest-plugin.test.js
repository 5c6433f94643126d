import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, runOk } from "../support/files.js";
import { startIngest, titleOf } from "../support/ingest.js";

test("a wrapped Worker passes its user's tests under Cloudflare's vitest plugin", async () => {
  const ingest = await startIngest();
  const cwd = join(import.meta.dirname, "vitest-app");
  const { stdout } = await runOk(bin("vitest"), ["run"], { cwd, env: { TEST_DSN: ingest.dsn } });
  expect(stdout).toContain("5 passed");
  expect(ingest.items().map(titleOf).sort()).toEqual([
    "/integration",
    "from the handler",
    "from the room",
  ]);
});
