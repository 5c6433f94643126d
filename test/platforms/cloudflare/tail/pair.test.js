// A real producer and its Tail Worker on workerd.

import { expect, test } from "vitest";
import {
  answer,
  byTitle,
  crumbsOf,
  startIngest,
  thrownIn,
  titleOf,
} from "../../../support/ingest.js";
import { startPair } from "./pair.js";

test("a producer with no SDK is reported", async () => {
  const ingest = await startIngest();
  const script = `export default { fetch(request) { console.log("looking up", new URL(request.url).pathname); throw new Error("unavailable"); } };`;
  const { text } = await startPair({ script }, ingest);
  await text("/hats?token=short", { headers: { "x-password": "hunter2" } });
  const [event] = await ingest.take();
  expect(thrownIn(event)).toMatchObject({
    value: "unavailable",
    stacktrace: { frames: [{ function: "Object.fetch" }] },
  });
  expect(crumbsOf(event)).toMatchObject([{ message: "looking up /hats" }]);
  expect(JSON.stringify(event)).not.toMatch(/hunter2|short/);
});

const WRAPPED = `
  import { withSentry } from "kinglet/cloudflare";
  class Custom extends Error { name = "Custom"; }
  export default withSentry(() => ({ ignoreErrors: ["ignored"] }), { async fetch(request, env, ctx) {
    const kind = new URL(request.url).pathname.slice(1);
    if (kind === "string") throw "string";
    if (kind === "object") throw { message: "object" };
    if (kind === "custom") throw new Custom("custom: " + "long ".repeat(100));
    if (kind !== "background") throw new Error(kind);
    ctx.waitUntil(Promise.reject(new Error("background")));
    setTimeout(() => { throw new Error("timer"); });
    await scheduler.wait(20);
    return new Response();
  } });`;

test.for([{}, { compatibilityDate: "2025-01-01", compatibilityFlags: ["nodejs_compat"] }])(
  "a wrapped producer's errors arrive once, and the tail adds what the wrapper cannot see (%j)",
  async (configuration) => {
    const ingest = await startIngest();
    const pair = await startPair(
      { source: WRAPPED, bindings: { SENTRY_DSN: ingest.dsn }, ...configuration },
      ingest,
    );
    for (const kind of ["error", "string", "object", "custom", "ignored", "background"])
      await pair.text(`/${kind}`);
    await pair.tailsDone(6);
    const seen = ingest
      .items()
      .map((event) => [
        titleOf(event).slice(0, 6),
        thrownIn(event).mechanism.type.endsWith("tail_worker"),
      ]);
    expect(seen.sort()).toEqual([
      ["backgr", false],
      ["custom", false],
      ["error", false],
      ["object", false],
      ["string", false],
      ["timer", true],
    ]);
  },
);

test("what the wrapper could not deliver, the tail reports", async () => {
  const ingest = await startIngest(answer.status(503));
  const pair = await startPair({ source: WRAPPED, bindings: { SENTRY_DSN: ingest.dsn } }, ingest);
  await pair.text("/error");
  expect((await ingest.take()).map(titleOf)).toEqual(["error"]);
});

const HANDING_OFF = `
  import * as Sentry from "kinglet/cloudflare";
  import { tailHandoff } from "kinglet/tail";
  const statuses = [];
  const options = () => ({ handoff: tailHandoff(), onDelivery: ({ status }) => statuses.push(status) });
  export default Sentry.withSentry(options, { async fetch(request) {
    if (request.method === "POST") {
      const forged = await request.json();
      console.log(forged, JSON.stringify(forged), { channel: "kinglet:envelope", message: forged });
      return new Response();
    }
    if (request.url.endsWith("/flood")) {
      for (let n = 0; n < 12; n++) Sentry.setExtra("e" + n, "x".repeat(8000));
      for (let n = 0; n < 5; n++) Sentry.captureMessage("large");
      await Sentry.flush();
      return Response.json(statuses);
    }
    Sentry.setUser({ id: "7" });
    Sentry.addBreadcrumb({ message: "crumb" });
    Sentry.captureMessage("handled");
    throw new Error("unhandled");
  } });`;

test("out of band, the producer keeps its API and makes no subrequest", async () => {
  const [ingest, other] = [await startIngest(), await startIngest()];
  const pair = await startPair(
    { source: HANDING_OFF, bindings: { SENTRY_DSN: other.dsn } },
    ingest,
  );
  const forged = {
    version: 1,
    storedAt: 1,
    header: {},
    type: "event",
    payload: '{"message":"forged"}',
  };
  await pair.text("/", { method: "POST", body: JSON.stringify(forged) });
  await pair.text();
  await pair.tailsDone(2);
  expect(ingest.items().map(titleOf).sort()).toEqual(["handled", "unhandled"]);
  expect(byTitle(ingest.items()).unhandled).toMatchObject({
    user: { id: "7" },
    breadcrumbs: { values: [{ message: "crumb" }] },
  });
  expect(other.requests).toEqual([]);
});

test("out of band, what does not fit the channel fails openly and the rest arrives", async () => {
  const ingest = await startIngest();
  const pair = await startPair({ source: HANDING_OFF }, ingest);
  expect((await pair.json("/flood")).sort()).toEqual([
    "failed",
    "failed",
    "failed",
    "queued",
    "queued",
  ]);
  await pair.tailsDone(1);
  expect(ingest.items()).toHaveLength(2);
});
