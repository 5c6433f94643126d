import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, folderWith, runOk } from "../../support/files.js";
import { startIngest, thrownIn } from "../../support/ingest.js";
import { startWorker } from "../../support/workerd.js";

test("sentryPagesPlugin reports from Pages Functions as Wrangler builds them", async () => {
  const cwd = folderWith({
    "functions/_middleware.js": `
      import { sentryPagesPlugin } from "kinglet/cloudflare";
      export const onRequest = [sentryPagesPlugin((context) => ({ dsn: context.env.DSN }))];`,
    "functions/[name].js": `
      import { setTag } from "kinglet/cloudflare";
      export function onRequest({ params }) {
        setTag("name", params.name);
        if (params.name === "bad") throw new Error("page failed");
        return new Response("fine", { status: 201 });
      }`,
  });
  await runOk(
    bin("wrangler"),
    ["pages", "functions", "build", "--outdir", "out", "--compatibility-flags", "nodejs_als"],
    { cwd },
  );
  const ingest = await startIngest();
  const script = readFileSync(join(cwd, "out/index.js"), "utf8");
  const worker = await startWorker({ dsn: "" }, undefined, {
    script,
    bindings: { DSN: ingest.dsn },
  });

  expect([(await worker.fetch("/good")).status, (await worker.fetch("/bad")).status]).toEqual([
    201, 500,
  ]);
  const events = await ingest.take();
  expect(events).toMatchObject([
    { tags: { name: "bad" }, request: { url: "https://shop.test/bad" } },
  ]);
  expect(thrownIn(events[0])).toMatchObject({
    value: "page failed",
    mechanism: { handled: false },
  });
});
