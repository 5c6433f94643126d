// Each invocation runs a short monitored job that captures one error. These are sources, because
// each contender is bundled by itself, for a process and for workerd.

const JOB = `
  let jobMs;
  async function job(capture) {
    const start = performance.now();
    await new Promise((resolve) => setTimeout(resolve, 5));
    jobMs = performance.now() - start;
    capture(new Error("Order " + crypto.randomUUID() + " failed"));
  }`;

const UNGUARDED = `
  import { createClient, withMonitor } from "kinglet";
  function invoke(env) {
    const client = createClient({ dsn: env.SENTRY_DSN });
    return withMonitor(client, "job", () => job((error) => client.captureException(error)));
  }`;

const official = (afterJob) => `
  import * as Sentry from "@sentry/cloudflare";
  const worker = Sentry.withSentry((env) => ({ dsn: env.SENTRY_DSN }), { async fetch() {
    await Sentry.withMonitor("job", () => job(Sentry.captureException));
    ${afterJob}
    return new Response(null);
  } });
  const invoke = (env, ctx) => worker.fetch(new Request("https://shop.test/"), env, ctx);`;

/** With no `waitUntil`, and ended at return. The official SDK is flushed, as its guide asks. */
export const IN_PROCESS = {
  unguarded: UNGUARDED,
  official: official("await Sentry.flush(2000);"),
  kinglet: `
    import { captureException, init, withTelemetryGuard } from "kinglet/serverless";
    function invoke(env) {
      init({ dsn: env.SENTRY_DSN });
      return withTelemetryGuard("job", () => job(captureException));
    }`,
};

export const ON_WORKERD = {
  unguarded: UNGUARDED,
  official: official(""),
  kinglet: `
    import { captureException, withMonitor, withSentry } from "kinglet/cloudflare";
    import { queueFallback } from "kinglet/queue";
    const worker = withSentry((env) => ({ fallback: queueFallback(env.REPORTS) }), { async fetch() {
      await withMonitor("job", () => job(captureException));
      return new Response(null);
    } });
    const invoke = (env, ctx) => worker.fetch(new Request("https://shop.test/"), env, ctx);`,
};

/** Prints the milliseconds that were added to the job, and exits on the spot. */
export const asProcess = (contender) => `${JOB} ${contender}
  // Node loads its HTTP client on first use, which a warm function has long done.
  await (await fetch(process.env.WARM_UP, { method: "POST", body: "{}" })).text();
  const start = performance.now();
  await invoke(process.env, { waitUntil() {} });
  console.log(performance.now() - start - jobMs);
  process.exit();`;

export const asWorker = (contender) => `${JOB} ${contender}
  import { createQueueConsumer } from "kinglet/queue";
  export default { ...createQueueConsumer({ retryDelaySeconds: 1 }), async fetch(_, env, ctx) {
    const start = performance.now();
    await invoke(env, ctx);
    return Response.json(performance.now() - start - jobMs);
  } };`;
