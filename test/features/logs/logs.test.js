import { expect, test } from "vitest";
import { lossesOf, valuesOf } from "../../support/ingest.js";
import { startTraced } from "../../support/scenario.js";

async function logsOf(body, options) {
  const app = await startTraced(body, options, { bindings: { MAIL_KEY: "shapeless" } });
  await app.text();
  await app.ingest.take(1, "log");
  return { ...app, items: app.ingest.entries("log") };
}

test("a log has its level, its span and typed attributes as they were", async () => {
  const { items, ingest } = await logsOf(
    `Sentry.setAttributes({ region: "eu", n: 0 }); Sentry.setUser({ id: 7, username: "ann" }); Sentry.setTag("tag", "no");
    const cart = { items: 1 };
    startSpan({ name: "span" }, () => logger.warn("low \\ud83d", { n: 2, ok: true, list: [1.5], cart, nan: NaN }));
    cart.items = 2;`,
    `release: "r1"`,
  );
  const [
    {
      spans: [span],
    },
  ] = await ingest.take(1, "transaction");
  expect(items).toMatchObject([
    {
      level: "warn",
      severity_number: 13,
      body: "low \ufffd",
      trace_id: span.trace_id,
      span_id: span.span_id,
    },
  ]);
  expect(valuesOf(items[0])).toEqual({
    n: 2,
    ok: true,
    list: [1.5],
    cart: '{"items":1}',
    region: "eu",
    "user.id": 7,
    "user.name": "ann",
    "sentry.release": "r1",
    "sentry.environment": "production",
    "sentry.sdk.name": "kinglet.javascript",
    "sentry.sdk.version": expect.any(String),
    "sentry.timestamp.sequence": 0,
  });
  const {
    header,
    items: [[itemHeader]],
  } = ingest.requests.find((each) => each.items[0][0].type === "log");
  expect([header.trace, itemHeader]).toEqual([
    undefined,
    { type: "log", item_count: 1, content_type: "application/vnd.sentry.items.log+json" },
  ]);
});

test("logs need no integration, and share their error's trace", async () => {
  const { items, ingest } = await logsOf(
    `logger.info("before"); fail("boom");`,
    "integrations: [], tracesSampleRate: undefined",
  );
  expect([items[0].trace_id, items[0].span_id]).toEqual([
    (await ingest.take())[0].contexts.trace.trace_id,
    undefined,
  ]);
});

test("secrets go from bodies, attributes and template parameters", async () => {
  const { items, ingest } = await logsOf(
    `logger.info(logger.fmt\`paid \${3} with token=\${"LEAK"} and pin: \${4821}\`, { apiKey: "LEAK", url: "https://u:LEAK@a.test" });
    console.log("password:", "LEAK", { n: 1 });
    logger.info("is " + env.MAIL_KEY);`,
    "integrations: [Sentry.consoleLoggingIntegration(), Sentry.envSecretsIntegration(env)], tracesSampleRate: 0",
  );
  expect(items.map(({ body }) => body)).toEqual([
    "paid 3 with token=[Filtered] and pin: [Filtered]",
    'password: [Filtered] {"n":1}',
    "is [Filtered]",
  ]);
  expect(valuesOf(items[0])).toMatchObject({
    "sentry.message.template": "paid %s with token=%s and pin: %s",
    "sentry.message.parameter.0": 3,
    "sentry.message.parameter.2": "[Filtered]",
  });
  expect(`${ingest.requests[0].body}`).not.toContain("LEAK");
});

test("console calls become logs, and hooks that log start no loop", async () => {
  const { items, ingest, text } = await logsOf(
    `if (path === "/") { console.log("a", 5); console.error("%s!", "b"); console.assert(true, "no"); console.assert(false, "c"); console.debug("dropped"); console.info("throws"); }
    else Sentry.captureMessage("last");`,
    `integrations: [Sentry.consoleLoggingIntegration()], tracesSampleRate: 0,
    onDelivery: ({ type }) => type && console.log("delivered"),
    beforeSendLog(log) { logger.info("from the hook"); if (log.message === "throws") fail("hook"); return log.level === "debug" ? null : { ...log, attributes: { ...log.attributes, secret: "added" } }; }`,
  );
  await text("/last");
  await ingest.take();
  expect(
    items.map((log) => [log.level, log.body, valuesOf(log)["sentry.message.template"]]),
  ).toEqual([
    ["info", "a 5", "a {}"],
    ["error", "b!", "%s!"],
    ["error", "Assertion failed: c", "Assertion failed: {}"],
  ]);
  expect(valuesOf(items[0])).toMatchObject({
    "sentry.origin": "auto.log.console",
    secret: "[Filtered]",
  });
  expect([ingest.kinds(), lossesOf(ingest)]).toEqual([
    ["event", "log"],
    { "before_send:log_item": 1, "callback_error:log_item": 1 },
  ]);
});

test("enableLogs: false is never ignored", async () => {
  const app = await startTraced(
    `logger.info("a"); metrics.count("b");`,
    `enableLogs: "false", tracesSampleRate: 0`,
  );
  await app.text();
  await app.ingest.take(1, "trace_metric");
  expect(app.ingest.kinds()).toEqual(["trace_metric"]);
});

test("console calls are read as people write them", async () => {
  const { items, ingest } = await logsOf(
    `console.info({ order: 7 }, "paid");
    console.info("paid", { order: 7, "sentry.origin": "other", "sentry.environment": "other", password: "LEAK" });
    console.info("paid %d for %s, %i%% %c%o", 7, "tea", 9.5, "color: red", { a: 1 }, "more");
    console.info("user=%s password: %s", "ann", "two LEAK words");
    console.info("token:", { id: "LEAK" }, new Map([["order", 1]]), [2]);
    console.info("100%s");
    console.assert(false, "got %s", "none");
    Sentry.captureMessage("crumbs");`,
    "integrations: [Sentry.consoleLoggingIntegration(), Sentry.consoleIntegration()], tracesSampleRate: 0",
  );
  expect(items.slice(2).map(({ body }) => body)).toEqual([
    'paid 7 for tea, 9% {"a":1} more',
    "user=ann password: [Filtered]",
    'token: [Filtered] {"order":1} [2]',
    "100%s",
    "Assertion failed: got none",
  ]);
  expect(items.map((log) => valuesOf(log).order)).toEqual([7, 7, ...Array(5)]);
  expect(valuesOf(items[1])).toMatchObject({
    "sentry.origin": "auto.log.console",
    "sentry.environment": "production",
  });
  await ingest.take();
  expect(ingest.requests.map(({ body }) => body).join()).not.toContain("LEAK");
});
