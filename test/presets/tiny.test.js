// What the tiny preset does about all that it lacks.

import * as full from "kinglet/cloudflare";
import { createClient } from "kinglet/tiny";
import * as tiny from "kinglet/tiny/cloudflare";
import { expect, test } from "vitest";
import { watchWarnings } from "../support/client.js";
import { answer, startIngest, titleOf } from "../support/ingest.js";
import { startScenario } from "../support/scenario.js";

const lacking = (what) =>
  `kinglet/tiny has no ${what}: import from kinglet or kinglet/cloudflare instead`;
const entry = "kinglet/tiny/cloudflare";

test("each of its names is one of the full entry's", () => {
  expect(Object.keys(full)).toEqual(expect.arrayContaining(Object.keys(tiny)));
});

test("an option that it lacks is warned of once, and the event is sent", async () => {
  const warnings = watchWarnings();
  const ingest = await startIngest();
  const options = { dsn: ingest.dsn, tracesSampleRate: 1, debug: undefined };
  createClient(options);
  await createClient(options).captureMessage("m");
  expect(warnings()).toEqual([lacking("option tracesSampleRate")]);
  expect(ingest.items().map(titleOf)).toEqual(["m"]);
});

test.for([
  { dataCollection: { urlQueryParams: false } },
  { requestDataOptions: { allowedSearchParams: [] } },
  { integrations: [full.envSecretsIntegration()] },
])("with %o, which it cannot honour, the request is left out", async (option) => {
  watchWarnings();
  const ingest = await startIngest();
  const request = new Request("https://shop.test/?email=ann");
  await createClient({ dsn: ingest.dsn, request, ...option }).captureMessage("m");
  expect(ingest.items()).toEqual([expect.not.objectContaining({ request: expect.anything() })]);
});

test("an attachment is warned of, and its event is sent without it", async () => {
  const warnings = watchWarnings();
  const ingest = await startIngest();
  const client = createClient({ dsn: ingest.dsn });
  await client.addAttachment({ filename: "a.txt", data: "a" }).captureMessage("m");
  expect(warnings()).toEqual([lacking("attachments")]);
  expect(ingest.requests.map(({ items }) => items.length)).toEqual([1]);
});

test("a failed send is not tried again, and is warned of", async () => {
  const warnings = watchWarnings();
  const ingest = await startIngest(answer.status(503));
  await createClient({ dsn: ingest.dsn }).captureMessage("m");
  expect([warnings(), ingest.requests.length]).toEqual([["Not delivered: 503"], 1]);
});

test("a class goes unwrapped, with a warning", async () => {
  const app = await startScenario(
    `export default Sentry.withSentry(() => ({}), class extends WorkerEntrypoint {
      fetch() { return new Response("ok"); }
    });`,
    { entry },
  );
  expect(await app.text()).toBe("ok");
  await expect.poll(() => app.logs.join()).toContain(lacking("wrapper for classes"));
});

test("async options turn reporting off, with a warning", async () => {
  const app = await startScenario(
    `export default Sentry.withSentry(async () => ({}), { async fetch() {
      Sentry.captureMessage("m");
      return Response.json(await Sentry.flush());
    } });`,
    { entry },
  );
  expect([await app.json(), app.ingest.requests]).toEqual([true, []]);
  await expect.poll(() => app.logs.join()).toContain(lacking("async options"));
});
