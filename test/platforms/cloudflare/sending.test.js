import { expect, test } from "vitest";
import { answer, startIngest, titleOf } from "../../support/ingest.js";
import { startScenario } from "../../support/scenario.js";

const capturing = (options, between = "") => `
  export default Sentry.withSentry(() => (${options}), { async fetch() {
    const delivery = Sentry.getCurrentScope().captureMessage("m");
    ${between}
    const { status, statusCode, error } = await delivery;
    return Response.json([status, statusCode, error?.message]);
  } });`;

const BLOCK = "for (const start = Date.now(); Date.now() - start < 1300; );";

test.for([BLOCK, `await pause(0); ${BLOCK} await pause(0); ${BLOCK}`])(
  "synchronous work does not use up a send's deadline (%#)",
  async (between) => {
    const app = await startScenario(
      capturing("{ sendTimeoutMs: 1000 }", between),
      {},
      answer.after(50),
    );
    expect(await app.json()).toEqual(["sent", null, null]);
  },
);

test.for([301, 302, 303])("a %i to a login page fails, and names it", async (status) => {
  const app = await startScenario(
    capturing("{}"),
    {},
    answer.status(status, { location: "/login?next=secret" }),
  );
  expect(await app.json()).toEqual(["failed", status, `Redirected to ${app.ingest.origin}/login`]);
  expect(app.ingest.requests).toHaveLength(1);
});

test.for([307, 308])("a %i delivers, and credentials stay with their origin", async (status) => {
  const other = await startIngest();
  const app = await startScenario(
    capturing(`{ headers: { Authorization: "gate", "x-team": "a" } }`),
    {},
    answer.status(status, { location: "/moved" }),
    answer.status(status, { location: other.origin }),
  );
  expect(await app.json()).toEqual(["sent", null, null]);
  expect(app.ingest.requests[1]).toMatchObject({
    url: "/moved",
    headers: { authorization: "gate" },
  });
  const [{ headers }] = other.requests;
  expect([other.items().map(titleOf), headers.authorization, headers["x-team"]]).toEqual([
    ["m"],
    undefined,
    "a",
  ]);
});

test("a redirect loop ends, and a fallback takes the event", async () => {
  const app = await startScenario(capturing("{ fallback: async () => {} }"));
  app.ingest.answer = answer.status(307, { location: "/again" });
  expect([(await app.json())[0], app.ingest.requests.length]).toEqual(["queued", 4]);
});

test("flush waits for all of 1,000 captures", async () => {
  const app = await startScenario(`
    import { createClient } from "kinglet";
    export default { async fetch(_, env) {
      let started = 0, ended = 0;
      const fetch = async () => (await pause(++started <= 10 ? 500 : 0), new Response());
      const client = createClient({ dsn: env.SENTRY_DSN, fetch, sendTimeoutMs: 20000, onDelivery: () => ended++ });
      for (let n = 0; n < 1000; n++) client.captureMessage("m");
      return Response.json([await client.flush(), ended]);
    } };`);
  expect(await app.json()).toEqual([true, 1000]);
});
