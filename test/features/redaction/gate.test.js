// The last gate: what `scrubIntegration` and `envSecretsIntegration` remove leaves by no way at all.

import { createClient, scrubIntegration } from "kinglet";
import {
  captureException,
  logger,
  metrics,
  setUser,
  startSpan,
  tracingIntegration,
} from "kinglet/cloudflare";
import { expect, test } from "vitest";
import { startPair } from "../../platforms/cloudflare/tail/pair.js";
import { eventFor, watchWarnings } from "../../support/client.js";
import { serve, startIngest, thrownIn, titleOf, valuesOf } from "../../support/ingest.js";
import { invoke } from "../../support/invoke.js";

const F = "[Filtered]";

/** Each is one that only its own option recognises. */
const PLANTED = {
  values: "shapeless",
  patterns: "ACC-4711",
  emails: "ann@mail.test",
  ips: "203.0.113.9",
  keys: "birthday=moonday",
  env: "unremarkable",
  default: "token=Zq7madeUp9Xw",
};
const TRACES = /shapeless|ACC-4711|ann(@|%40)mail|203\.0\.113|moonday|unremarkable|Zq7madeUp9Xw/;

/** Gives `S` to every input of every kind of item. */
const producer = (options) => `
  import * as Sentry from "kinglet/cloudflare";
  import { queueFallback } from "kinglet/queue";
  import { tailHandoff } from "kinglet/tail";
  const S = ${JSON.stringify(Object.values(PLANTED).join(" & "))};
  const data = { note: S, [S]: 1, list: [S], nested: { note: S }, birthday: "moonday" };
  const options = (env) => ({
    tracesSampleRate: 1, sendDefaultPii: true, serverName: "shapeless", ${options}
    integrations: [
      Sentry.scrubIntegration({ keys: ["birthday"], patterns: [/ACC-\\d+/], values: ["shapeless"], emails: true, ips: true }),
      Sentry.envSecretsIntegration(env), Sentry.tracingIntegration(), Sentry.bindingsIntegration(),
      Sentry.consoleLoggingIntegration({ levels: ["info"] }), Sentry.fetchIntegration(), Sentry.extraErrorDataIntegration(),
    ],
    beforeSend: (event) => ({ ...event, extra: { ...event.extra, added: S } }),
    beforeSendLog: (log) => ({ ...log, attributes: { ...log.attributes, added: S } }),
    beforeSendMetric: (metric) => ({ ...metric, attributes: { ...metric.attributes, added: S } }),
    beforeSendSpan: (span) => ({ ...span, attributes: { ...span.attributes, added: S } }),
    beforeSendTransaction: (event) => ({ ...event, extra: { added: S } }),
  });
  export default { ...Sentry.withSentry(options, { async fetch(request, env) {
    const scope = Sentry.getIsolationScope().setTransactionName(S).setFingerprint([S]);
    scope.addAttachment({ filename: "shapeless.txt", data: "ann@mail.test" });
    scope.addAttachment({ filename: "a.json", data: new TextEncoder().encode('{"birthday":"moonday"}') });
    Sentry.setUser({ id: S, email: "ann@mail.test", username: S });
    Sentry.setTags({ note: S, shapeless: 1 });
    Sentry.setExtras(data);
    Sentry.setContext(S, data);
    Sentry.setAttributes(data);
    Sentry.addBreadcrumb({ category: S, type: S, message: S, data });
    await Sentry.startSpan({ name: S, op: S, attributes: data }, async (span) => {
      span.addLink({ context: span.spanContext(), attributes: data }).setStatus({ code: 2, message: S });
      await env.KV.get(S);
      await fetch(env.PARTNER + "/?" + S.replaceAll(" ", ""));
    });
    await Sentry.startNewTrace(() => Sentry.startSpan({ name: S }, () => fetch(env.PARTNER + "/?" + new URLSearchParams(Sentry.getTraceData()))));
    Sentry.logger.info(S, data);
    Sentry.logger.info(Sentry.logger.fmt\`birthday=\${"moonday"} & \${S}\`);
    console.info(S, data);
    Sentry.metrics.count(S, 1, { unit: "shapeless", attributes: data });
    Sentry.captureCheckIn({ monitorSlug: S, status: "ok" });
    Sentry.captureFeedback({ message: S, name: S, email: "ann@mail.test", url: S, tags: { note: S } });
    Sentry.captureMessage(S);
    Sentry.captureEvent({ logger: "shapeless", logentry: { message: S, params: [S] } });
    Sentry.captureException(data);
    throw Object.assign(new Error(S, { cause: new Error(S) }), { name: S, code: S, data });
  } }),
    async queue({ messages }, env) {
      const text = (_, value) => ArrayBuffer.isView(value) ? new TextDecoder().decode(value) : value;
      for (const { body } of messages) await fetch(env.PARTNER + "/queued", { method: "POST", body: JSON.stringify(body, text) });
    },
  };`;

const KINDS = ["check_in", "event", "event", "event", "event", "feedback", "log", "trace_metric"];

test.for([
  ["HTTP", "", ["transaction", "transaction"]],
  ["HTTP, with streamed spans", 'traceLifecycle: "stream",', ["span", "span"]],
  ["a tail", "handoff: tailHandoff(),", ["transaction", "transaction"]],
  [
    "a Queue",
    "fetch: () => Promise.reject(), fallback: queueFallback(env.QUEUE),",
    ["transaction", "transaction"],
  ],
])(
  "a secret in every input of every kind of item does not leave by %s",
  async ([way, options, more]) => {
    const ingest = await startIngest();
    const calls = [];
    const PARTNER = await serve(({ url, headers }, response, body) => {
      calls.push({ url, headers, body: `${body}` });
      response.end();
    });
    const pair = await startPair(
      {
        source: producer(options),
        bindings: { SENTRY_DSN: ingest.dsn, PARTNER, MAIL_KEY: PLANTED.env },
        kvNamespaces: ["KV"],
        queueProducers: { QUEUE: "reports" },
        queueConsumers: { reports: { maxBatchTimeout: 0 } },
      },
      ingest,
    );
    const query = Object.values(PLANTED).join("&");
    const headers = {
      "x-note": query,
      referer: `https://shop.test/?${query}`,
      "cf-connecting-ip": PLANTED.ips,
    };
    await pair.text(`/shapeless?${query}`, { headers });

    const queued = () => calls.filter(({ url }) => url === "/queued").map(({ body }) => body);
    const kinds = () =>
      way === "a Queue" ? queued().map((body) => JSON.parse(body).type) : ingest.kinds();
    await expect.poll(() => kinds().sort()).toEqual([...KINDS, ...more].sort());
    const [first, second] = calls;
    const left = [
      ...ingest.requests.map(({ body }) => `${body}`),
      ...queued(),
      first.headers.baggage,
      second.headers.baggage,
      second.url,
    ];
    expect(
      left.flatMap((text) => text.match(new RegExp(`.{0,80}(${TRACES.source})`, "g")) ?? []),
    ).toEqual([]);
    expect(left.join()).toContain(Array(4).fill(F).join(" & "));
  },
);

const FAILING = (options) => `
  import * as Sentry from "kinglet/cloudflare";
  const options = (env) => ({ integrations: [Sentry.envSecretsIntegration(env)], ${options} });
  const fail = (env) => { Sentry.setTag("plan", "pro"); throw new Error("refused " + env.MAIL_KEY); };
  export const Room = Sentry.instrumentDurableObjectWithSentry(options, class { constructor(_, env) { this.env = env; } fetch() { fail(this.env); } });
  export default Sentry.withSentry(options, { fetch: (request, env) =>
    request.url.endsWith("/object") ? env.ROOM.getByName("a").fetch(request).catch(() => new Response()) : fail(env) });`;

test.for([
  ["ingest is down", "/", "fetch: async () => new Response(null, { status: 503 })", "pro"],
  ["ingest is down for a Durable Object", "/object", "fetch: () => Promise.reject()", "pro"],
  ["it has no DSN", "/", 'dsn: ""', undefined],
])("a producer hands its tail the scrubbed error when %s", async ([, path, options, plan]) => {
  const ingest = await startIngest();
  const bindings = { SENTRY_DSN: ingest.dsn, MAIL_KEY: "unremarkable" };
  const worker = { source: FAILING(options), bindings, durableObjects: { ROOM: "Room" } };
  const pair = await startPair(worker, ingest);
  await pair.text(path);
  await pair.tailsDone(path === "/" ? 1 : 2);
  const events = ingest.items();
  expect(events.map(titleOf)).toEqual([`refused ${F}`]);
  expect([events[0].tags.plan, thrownIn(events[0]).mechanism.handled]).toEqual([plan, false]);
});

test("what a server needs survives rules that would match it", async () => {
  const integrations = [
    scrubIntegration({
      keys: ["type", "value", "name"],
      patterns: [/\b[\da-f]{16,}\b|counter|info/],
      ips: true,
    }),
  ];
  const { ingest, events } = await invoke(
    () => {
      setUser({ ip_address: "203.0.113.9" });
      logger.info("paid", { value: 7, count: 2 });
      metrics.count("orders");
      captureException(new TypeError("boom"), { tags: { long: "::1 ".repeat(50) } });
    },
    { integrations, release: "1.2.3.4" },
  );
  const [[event], [log], [metric]] = [
    events,
    ingest.entries("log"),
    ingest.entries("trace_metric"),
  ];
  expect(thrownIn(event)).toMatchObject({ type: "TypeError", value: "boom" });
  expect([event.release, event.user, event.tags.long.length]).toEqual(["1.2.3.4", {}, 200]);
  expect(event.contexts.trace.trace_id).toBe(log.trace_id);
  expect([log.level, log.attributes.value, log.attributes.count]).toEqual([
    "info",
    { value: F, type: "string" },
    { value: 2, type: "integer" },
  ]);
  expect([log.trace_id.length, valuesOf(log)["sentry.release"]]).toEqual([32, "1.2.3.4"]);
  expect(metric).toMatchObject({ type: "counter", name: "orders", value: 1 });
});

test.for([
  ['{"address":"1 Main St","a":1}', `{"address":"${F}","a":1}`],
  ['{"address":{"city":"}"},"a":1}', `{"address":"${F}","a":1}`],
  ["address: Main Street 1, a: 1", `address: ${F}, a: 1`],
  ["/?user[address]=x&a=1", `/?user[address]=${F}&a=1`],
  ["/?q=%7B%22address%22%3A%22x%22%7D", `/?q=%7B%22address%22%3A%22${F}%22%7D`],
  ["the address is wrong", "the address is wrong"],
])("a listed key is found in the text %s", async ([text, expected]) => {
  const integrations = [scrubIntegration({ keys: ["address"] })];
  expect(titleOf(await eventFor(text, undefined, { integrations }))).toBe(expected);
});

test("listed keys are found in pairs, and addresses in odd places", async () => {
  const integrations = [scrubIntegration({ keys: ["birthday"], emails: true, ips: true })];
  const given = [
    { name: "birthday", value: 1 },
    ["birthday", 1],
    "e%3Da%2540b.test",
    "ip_203.0.113.9",
    "logo@2x.png",
  ];
  const event = await eventFor("boom", { extra: { given } }, { integrations });
  expect(event.extra.given).toEqual([
    { name: "birthday", value: F },
    ["birthday", F],
    F,
    `ip_${F}`,
    "logo@2x.png",
  ]);
});

test("a listed value in a span's path goes whole, though a part of it looks random", async () => {
  const secret = "orchard-house-Zq8vK3mWx7Lp2RtY9bNc";
  const integrations = [tracingIntegration(), scrubIntegration({ values: [secret] })];
  const attributes = { "url.path": `/hook/${secret}` };
  const work = () => startSpan({ name: "a", attributes }, () => {});
  const { ingest } = await invoke(work, { integrations, tracesSampleRate: 1 });
  expect(ingest.items("transaction")[0].spans[0].data["url.path"]).toBe(`/hook/${F}`);
});

test("a binary attachment stays as it is, and a listed number goes", async () => {
  const ingest = await startIngest();
  const integrations = [scrubIntegration({ values: ["48291344"] })];
  const data = new Uint8Array([0xff, 0xfe, 0]);
  await createClient({ dsn: ingest.dsn, integrations })
    .addAttachment({ filename: "a.png", data })
    .captureMessage("boom", { extra: { account: 48291344, count: 4 } });
  expect([[...ingest.items("attachment")[0]], ingest.items()[0].extra]).toEqual([
    [...data],
    { account: F, count: 4 },
  ]);
});

test("options that cannot be understood keep the event home, and say why", async () => {
  watchWarnings();
  const ingest = await startIngest();
  const integrations = [scrubIntegration({ keys: [{ name: "address" }] })];
  const delivery = await createClient({ dsn: ingest.dsn, integrations }).captureMessage("boom");
  expect([delivery.status, delivery.error.message, ingest.requests]).toEqual([
    "failed",
    "scrubIntegration: keys has an item of the wrong type",
    [],
  ]);
});
