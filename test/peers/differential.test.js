import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startIngest, thrownIn, titleOf } from "../support/ingest.js";
import { bundle, startWorkers } from "../support/workerd.js";

const SOURCE = readFileSync(new URL("worker.js", import.meta.url), "utf8");
const [TRACE, SPAN] = ["ab".repeat(16), "cd".repeat(8)];

/** Runs the Worker as a module of its own, so that its positions are the same under both SDKs. */
async function startWith(sdk, source = SOURCE) {
  const ingest = await startIngest();
  const modules = [
    {
      type: "ESModule",
      path: "worker.js",
      contents: source.replace('from "sdk"', 'from "./sdk.js"'),
    },
    { type: "ESModule", path: "sdk.js", contents: await bundle(`export * from "${sdk}";`) },
  ];
  const worker = await startWorkers({ modules, bindings: { SENTRY_DSN: ingest.dsn } });
  return async (scenario, count = 1) => {
    const before = ingest.items().length;
    await worker.text(`/${scenario}`, {
      headers: { "sentry-trace": `${TRACE}-${SPAN}-1`, "x-tenant": "acme" },
    });
    return (await ingest.take(before + count)).slice(before);
  };
}

const startBoth = () =>
  Promise.all([startWith("@sentry/cloudflare"), startWith("kinglet/cloudflare")]);

function essence({
  exception,
  tags,
  user,
  level,
  fingerprint,
  extra,
  release,
  environment,
  contexts,
}) {
  const exceptions = exception.values.map(({ type, value, mechanism, stacktrace }) => ({
    type,
    value,
    link: [
      mechanism.type,
      mechanism.exception_id ?? 0,
      mechanism.parent_id,
      mechanism.source,
      mechanism.is_exception_group,
    ],
    frames: stacktrace.frames
      .filter(({ filename }) => filename.endsWith("worker.js"))
      .map((frame) => [frame.function, frame.lineno, frame.colno, frame.in_app]),
  }));
  const { handled } = exception.values.at(-1).mechanism;
  const { trace_id, parent_span_id } = contexts.trace;
  const { ip_address, ...identity } = user ?? {};
  return {
    exceptions,
    handled,
    tags: { ...tags },
    identity,
    level,
    fingerprint,
    extra,
    release,
    environment,
    trace_id,
    parent_span_id,
  };
}

test("both SDKs tell the same story of the same Worker", async () => {
  const [official, kinglet] = await startBoth();
  for (const scenario of ["unhandled", "aggregate", "context", "scopes", "callback"]) {
    const [[theirs], [ours]] = [await official(scenario), await kinglet(scenario)];
    expect(essence(ours), scenario).toEqual(essence(theirs));
    expect(essence(ours).exceptions.at(-1).frames.length).toBeGreaterThan(1);
    expect(ours.contexts.trace.trace_id).toBe(TRACE);
  }
});

test("and differ where docs/migration.md says that they do", async () => {
  const [official, kinglet] = await startBoth();
  const both = async (scenario, pick) =>
    [...(await official(scenario)), ...(await kinglet(scenario))].map(pick);
  const hasStack = (event) => !!thrownIn(event)?.stacktrace;

  expect(
    await both("message", (event) => [
      event.message ?? event.logentry.formatted,
      event.level,
      hasStack(event),
    ]),
  ).toEqual([
    ["hello", "warning", true],
    ["hello", "warning", false],
  ]);
  expect(
    await both("string", (event) => [titleOf(event), hasStack(event), !!event.fingerprint]),
  ).toEqual([
    ["just text", true, false],
    ["just text", true, true],
  ]);
  expect(await both("object", titleOf)).toEqual([
    expect.stringContaining("keys: code"),
    '{"code":7}',
  ]);
  expect(
    await both("causeString", (event) => [
      event.exception.values.length,
      event.contexts.error?.cause,
    ]),
  ).toEqual([
    [1, undefined],
    [1, "why"],
  ]);
  expect(await kinglet("repeats", 2)).toHaveLength(2);
  expect(await official("repeats")).toHaveLength(1);

  const [theirs, ours] = await both("data", (event) => event);
  expect([titleOf(theirs), titleOf(ours)]).toEqual(["Bearer abc123", "Bearer [Filtered]"]);
  expect([theirs.request.headers["x-tenant"], ours.request.headers["x-tenant"]]).toEqual([
    "acme",
    undefined,
  ]);
  expect([theirs.tags.count, ours.tags.count]).toEqual([3, "3"]);
  expect([theirs.user, ours.user]).toEqual([
    expect.objectContaining({ id: 8, email: "jo@shop.test" }),
    { id: "8" },
  ]);
  expect(theirs.breadcrumbs).toMatchObject([
    { data: { nested: { n: 1 } } },
    { category: "console" },
  ]);
  expect(ours.breadcrumbs.values).toMatchObject([{ data: { nested: { n: 1 } } }]);
});

test("a toucan-js Worker moves by its constructor", async () => {
  const source = (create) => `
    import * as sdk from "sdk";
    export default { async fetch(request, env, context) {
      const sentry = ${create}({ dsn: env.SENTRY_DSN, context, request, release: "r1" });
      sentry.setTag("plan", "pro");
      sentry.setUser({ id: "7" });
      sentry.setExtras({ n: 1 });
      sentry.withScope((scope) => {
        scope.setFingerprint(["f"]);
        scope.setLevel("warning");
        scope.captureException(new TypeError("boom", { cause: new Error("why") }));
      });
      return new Response();
    } };`;
  const story = ([{ tags, user, extra, fingerprint, level, release, request, exception }]) => ({
    fields: [tags, user, extra, fingerprint, level, release, request.method, request.url],
    exceptions: exception.values.map(({ type, value, stacktrace }) => [
      type,
      value,
      stacktrace.frames.at(-1).lineno,
    ]),
  });
  const [toucan, kinglet] = [
    await startWith("toucan-js", source("new sdk.Toucan")),
    await startWith("kinglet", source("sdk.createClient")),
  ];
  expect(story(await kinglet("pay"))).toEqual(story(await toucan("pay")));
});

test.for(["@sentry/cloudflare", "sentry-cloudflare-10"])(
  "the preset tells the story of %s, with its defaults",
  async (sdk) => {
    const [official, preset] = await Promise.all([
      startWith(sdk),
      startWith("kinglet/compat/cloudflare"),
    ]);
    for (const scenario of ["unhandled", "aggregate", "context", "scopes", "callback", "client"]) {
      const [[theirs], [ours]] = [await official(scenario), await preset(scenario)];
      // Version 10 forgets the caller's span on an unhandled error.
      const story = (event) => ({ ...essence(event), parent_span_id: undefined });
      expect(story(ours), scenario).toEqual(story(theirs));
    }
    const defaults = async (run) => {
      const [crumbs] = await run("crumbs");
      const all = crumbs.breadcrumbs.values?.length
        ? crumbs.breadcrumbs.values
        : crumbs.breadcrumbs;
      const repeats = await run("repeatsThenOther", 2);
      return [
        all.length,
        all.slice(-2).map(({ category }) => category),
        repeats.map(titleOf).sort(),
      ];
    };
    expect(await defaults(preset)).toEqual(await defaults(official));
    expect(thrownIn((await preset("message"))[0]).stacktrace.frames.at(-1).filename).toMatch(
      /worker\.js$/,
    );
  },
);

test("and so does the Toucan preset of toucan-js", async () => {
  const source = `
    import { Toucan } from "sdk";
    export default { async fetch(request, env, context) {
      const headers = { "x-tenant": "acme", "user-agent": "curl", "cf-ray": "1", cookie: "theme=dark; cart=7", "cf-connecting-ip": "203.0.113.9" };
      const requestDataOptions = request.url.endsWith("allowed")
        ? { allowedHeaders: ["X-Tenant"], allowedCookies: /^theme$/, allowedSearchParams: ["page"], allowedIps: true }
        : undefined;
      const sentry = new Toucan({ dsn: env.SENTRY_DSN, context, request: new Request("https://shop.test/a?page=2&q=x", { headers }), requestDataOptions });
      sentry.setTag("plan", "pro");
      sentry.clone().setTag("clone", "only");
      sentry.setEnabled(false);
      sentry.captureMessage("muted");
      sentry.setEnabled(true);
      sentry.withScope((scope) => {
        scope.setRequestBody({ items: 2 });
        scope.setExtra("checkIn", scope.captureCheckIn({ monitorSlug: "job", status: "ok" }).length);
        scope.captureException(new TypeError("boom"));
      });
      return new Response();
    } };`;
  const story = ([{ tags, extra, user, request, exception }]) => {
    const url = new URL(request.url);
    const query = `${new URLSearchParams(request.query_string ?? url.search)}`;
    return [
      tags,
      extra,
      user,
      url.pathname,
      query,
      request.headers,
      request.cookies,
      request.data,
      exception.values[0].value,
    ];
  };
  const [toucan, preset] = [
    await startWith("toucan-js", source),
    await startWith("kinglet/compat/toucan", source),
  ];
  for (const path of ["default", "allowed"])
    expect(story(await preset(path)), path).toEqual(story(await toucan(path)));
});
