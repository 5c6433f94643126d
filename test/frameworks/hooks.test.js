// What the example apps of test/apps cannot show on demand. The frameworks are stand-ins here.

import { sentryMiddleware } from "kinglet/astro";
import { handleError, sentryInstrumentation } from "kinglet/react-router";
import { handleErrorWithSentry, sentryHandle } from "kinglet/sveltekit";
import { expect, test, vi } from "vitest";
import { startIngest } from "../support/ingest.js";
import { CONFIGURATIONS, startWorker } from "../support/workerd.js";

const FAIL_IN = {
  async SvelteKit(options, request, error) {
    const event = { request, route: { id: "/a" } };
    await sentryHandle(options)({ event, resolve: () => Promise.reject(error) }).catch(() => {});
    handleErrorWithSentry()({ kind: "unknown", error, event });
  },
  Astro: (options, request, error) =>
    sentryMiddleware(options)({ request, routePattern: "/a", locals: {} }, () =>
      Promise.reject(error),
    ).catch(() => {}),
  "React Router": (options, request, error) =>
    sentryInstrumentation(options).handler({
      instrument: (hooks) =>
        hooks.request(
          async () => {
            handleError(error, { request });
            return { meta: { pattern: "a" } };
          },
          { request },
        ),
    }),
};

test.each(Object.keys(FAIL_IN))(
  "%s off Cloudflare: a fault is one event before the answer, and none after an abort",
  async (name) => {
    vi.spyOn(console, "error").mockImplementation(() => {});
    const ingest = await startIngest();
    const options = async (env) => ({ dsn: env.SHOP_DSN });
    vi.stubEnv("SHOP_DSN", ingest.dsn);
    for (const signal of [AbortSignal.abort(), undefined]) {
      const request = new Request("https://shop.test/a", { signal });
      await FAIL_IN[name](options, request, new Error(signal ? "aborted" : "fault"));
    }
    expect(ingest.items()).toMatchObject([
      { transaction: "GET /a", exception: { values: [{ value: "fault" }] } },
    ]);
  },
);

test("where a Worker's variables are out of reach, it says why it is off", async () => {
  const source = `
    import { sentryMiddleware } from "kinglet/astro";
    const middleware = sentryMiddleware();
    export default { fetch: (request) => middleware({ request, locals: {} }, async () => new Response("ok")) };`;
  const worker = await startWorker(await startIngest(), source, CONFIGURATIONS[1]);
  expect(await worker.text()).toBe("ok");
  await expect.poll(() => worker.logs.join()).toContain("nodejs_compat");
});
