import * as fc from "fast-check";
import { expect, test } from "vitest";
import { maskAddress } from "../../../dist/privacy/addresses.js";
import { serve } from "../../support/ingest.js";
import { startScenario, startTraced } from "../../support/scenario.js";

const F = "[Filtered]";
const TOKEN = "Hq4madeUp7Rt2Kd9";

test.for([
  [`session:${TOKEN}`, `session:${F}`],
  [`active-sessions-${TOKEN}`, `active-sessions-${F}`],
  ["uploads/0f8fad5b-d9cb-469f-a165-70867728950e.png", `uploads/${F}.png`],
  [
    `https://a1b2c3d4e5.shop.test/s/${TOKEN}?t=${TOKEN}&page=2`,
    `https://a1b2c3d4e5.shop.test/s/${F}?t=${F}&page=2`,
  ],
  ...[
    "user:1042:settings",
    "/v1beta1/oauth2callback/getUserById",
    "reports/2026-12-21T03/my-first-post_1920x1080.jpg",
    "/%ED%95%9C%EA%B8%80",
  ].map((readable) => [readable, readable]),
])("the address %s is sent as %s", ([address, sent]) => {
  expect(maskAddress(address)).toBe(sent);
});

test("property: no stretch of a token of 32 characters is left", async () => {
  const alphabet = fc.constantFrom(
    "0123456789abcdef",
    "abcdefghijklmnopqrstuvwxyz0123456789",
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_",
  );
  const draws = fc.noBias(fc.array(fc.noBias(fc.nat(9215)), { minLength: 32, maxLength: 32 }));
  await fc.assert(
    fc.property(alphabet, draws, (letters, numbers) => {
      const token = numbers.map((number) => letters[number % letters.length]).join("");
      expect(maskAddress(`session:${token}`)).not.toContain(token.slice(-12));
    }),
    { numRuns: 2000 },
  );
});

test("a token in a path, a referer or a key is in no span, while the sampler sees the path", async () => {
  const partner = await serve((_, response) => response.end());
  const app = await startTraced(
    `await Promise.all([env.KV.get("session:${TOKEN}"), env.R2.head("shares/${TOKEN}/a.pdf"), fetch("${partner}/in/${TOKEN}")]);`,
    `integrations: [Sentry.tracingIntegration(), Sentry.bindingsIntegration()],
     tracesSampler: ({ attributes }) => attributes["url.path"] === "/s/${TOKEN}"`,
    { kvNamespaces: ["KV"], r2Buckets: ["R2"] },
  );
  await app.text(`/s/${TOKEN}`, { headers: { referer: `https://shop.test/r/${TOKEN}` } });
  await app.ingest.take(1, "transaction");
  const body = `${app.ingest.requests[0].body}`;
  expect(body).not.toContain(TOKEN);
  for (const kept of [`session:${F}`, `shares/${F}/a.pdf`, `/in/${F}`, `"/s/${F}"`, `/r/${F}`])
    expect(body).toContain(kept);
});

test("a name from setTransactionName is in the envelope's header, but not in baggage", async () => {
  const seen = [];
  const partner = await serve(({ headers }, response) => {
    seen.push(headers.baggage);
    response.end();
  });
  const app = await startTraced(`
    Sentry.getIsolationScope().setTransactionName("/people/ann?token=abc");
    await fetch("${partner}");
    Sentry.captureMessage("boom");`);
  await app.text();
  await Promise.all([app.ingest.take(1, "transaction"), app.ingest.take()]);
  expect(seen[0]).toMatch(/^(?!.*transaction).*sentry-sampled=true/);
  expect(app.ingest.requests.map(({ header }) => header.trace.transaction)).toEqual(
    Array(2).fill(`/people/ann?token=${F}`),
  );
});

test("a framework's route is in baggage", async () => {
  const app = await startScenario(`
    import { Hono } from "hono";
    import { sentry } from "kinglet/hono";
    export default new Hono()
      .use(sentry({ tracesSampleRate: 1, integrations: [Sentry.tracingIntegration()] }))
      .get("/people/:name", (c) => c.text(Sentry.getTraceData().baggage));`);
  expect(await app.text("/people/ann")).toContain("sentry-transaction=GET%20%2Fpeople%2F%3Aname");
});

test.for([
  [
    "beforeSendTransaction",
    "transaction",
    'beforeSendTransaction: (event) => ({ ...event, transaction: "renamed" })',
  ],
  [
    "beforeSendSpan",
    "span",
    'traceLifecycle: "stream", beforeSendSpan: (span) => ({ ...span, name: span.is_segment ? "renamed" : span.name })',
  ],
  [
    "beforeSend",
    "event",
    'tracesSampleRate: 0, beforeSend: (event) => ({ ...event, transaction: "renamed" })',
  ],
])("a name that %s replaces is nowhere in its envelope", async ([, type, options]) => {
  const app = await startTraced(
    `Sentry.getIsolationScope().setTransactionName("original");
     startSpan({ name: "child" }, () => Sentry.getTraceData());
     ${type === "event" ? 'Sentry.captureMessage("boom");' : ""}`,
    options,
  );
  await app.text();
  await app.ingest.take(1, type);
  const [{ body, header }] = app.ingest.requests;
  expect([header.trace.transaction, `${body}`.includes("original")]).toEqual(["renamed", false]);
});
