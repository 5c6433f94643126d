import * as cloudflare from "kinglet/cloudflare";
import * as serverless from "kinglet/serverless";
import { describe, expect, test } from "vitest";
import { fail } from "../support/client.js";
import { startIngest, thrownIn, titleOf } from "../support/ingest.js";
import { CONFIGURATIONS, startWorker } from "../support/workerd.js";

const request = new Request("https://shop.test/pay");

describe.each([
  ["kinglet/cloudflare", cloudflare],
  ["kinglet/serverless", serverless],
])("from %s", (_, { wrapRequestHandler, captureMessage, setTag }) => {
  test("with no context, the handler's own error waits for its report", async () => {
    const { dsn, items } = await startIngest();
    const handling = wrapRequestHandler({ options: { dsn }, request }, () => {
      setTag("plan", "pro");
      fail("boom");
    });
    await expect(handling).rejects.toThrow("boom");
    expect(items()).toMatchObject([{ tags: { plan: "pro" }, request: { url: request.url } }]);
    expect(thrownIn(items()[0]).mechanism.handled).toBe(false);
  });

  test("with one, the handler's own response does not wait", async () => {
    const { dsn, items } = await startIngest();
    const [kept, response] = [[], new Response()];
    const context = { waitUntil: (promise) => kept.push(promise) };
    const handler = () => captureMessage("m") && response;
    expect(await wrapRequestHandler({ options: { dsn }, request, context }, handler)).toBe(
      response,
    );
    expect(items()).toEqual([]);
    await Promise.all(kept);
    expect(items().map(titleOf)).toEqual(["m"]);
  });

  test("captureErrors: false only rethrows", async () => {
    const { dsn, items } = await startIngest();
    const wrapper = { options: { dsn }, request, captureErrors: false };
    await expect(
      wrapRequestHandler(wrapper, () => captureMessage("m") && fail()),
    ).rejects.toThrow();
    expect(items().map(titleOf)).toEqual(["m"]);
  });
});

test.for(CONFIGURATIONS)(
  "inside withSentry an error is one event, with $title",
  async (settings) => {
    const ingest = await startIngest();
    const source = `
    import { setTag, withSentry, wrapRequestHandler } from "kinglet/cloudflare";
    export default withSentry(() => ({}), { fetch(request, env, context) {
      setTag("outer", "yes");
      if (request.url.endsWith("/last")) throw new Error("last");
      return wrapRequestHandler({ options: { dsn: env.SENTRY_DSN, release: "inner" }, request, context }, () => { throw new Error("once"); });
    } });`;
    const worker = await startWorker(ingest, source, settings);
    for (const path of ["/", "/last"]) await worker.text(path);
    await expect
      .poll(() =>
        ingest
          .items()
          .map((event) => [titleOf(event), event.release, event.tags.outer])
          .sort(),
      )
      .toEqual([
        ["last", undefined, "yes"],
        ["once", "inner", "yes"],
      ]);
  },
);
