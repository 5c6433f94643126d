import { expect, test } from "vitest";
import { answer, titleOf } from "../../support/ingest.js";
import { startScenario } from "../../support/scenario.js";

const OPTIONS = "const options = () => ({ sendTimeoutMs: 20000 });";
const FLOOD = `for (let n = 0; n < 40; n++) Sentry.captureException(new Error("handled"));`;
const HANDLED = Array(25).fill("handled");

test("a queue batch's fatal error has room, and the first drop warns", async () => {
  const app = await startScenario(`${OPTIONS}
    export default Sentry.withSentry(options, { async queue(batch, env, ctx) {
      ${FLOOD}
      for (let n = 0; n < 40; n++) ctx.waitUntil(Promise.reject(new Error("background")));
      await pause(10);
      const fatal = new Error("fatal");
      Sentry.captureException(fatal);
      throw fatal;
    } });`);
  const message = { id: "1", timestamp: new Date(), body: "", attempts: 1 };
  await (await app.miniflare.getWorker()).queue("jobs", [message]);
  await app.expectTitles(...HANDLED, ...Array(10).fill("background"), "fatal");
  expect(app.logs.join().match(/maxEventsPerInvocation/g)).toHaveLength(1);
});

const RUN_FLOW = `export default { fetch: async (_, env) => new Response((await env.FLOW.create()).id) };`;
const workflows = { FLOW: { name: "flow", className: "Flow" } };

test("so has a Workflow's, also when its step's report found none", async () => {
  const app = await startScenario(
    `${OPTIONS}
    export const Flow = Sentry.instrumentWorkflowWithSentry(options, class extends WorkflowEntrypoint { async run(_, step) {
      ${FLOOD}
      const failing = (name) => step.do(name, { retries: { limit: 0, delay: 1 } }, async () => fail(name));
      await Promise.all(Array.from({ length: 10 }, (_, n) => attempt(() => failing("caught " + n))));
      await failing("fatal");
    } });
    ${RUN_FLOW}`,
    { workflows },
  );
  await app.text();
  await app.expectTitles(
    ...HANDLED,
    ...Array.from({ length: 10 }, (_, n) => `caught ${n}`),
    "fatal",
  );
});

test("parallel Workflow steps each have their own tags", async () => {
  const app = await startScenario(
    `${OPTIONS}
    export const Flow = Sentry.instrumentWorkflowWithSentry(options, class extends WorkflowEntrypoint { async run(_, step) {
      Sentry.setTag("run", "yes");
      await Promise.all(["a", "b"].map((name) => step.do(name, async () => { Sentry.setTag("step", name); await pause(100); Sentry.captureMessage(name); })));
      Sentry.captureMessage("after");
    } });
    ${RUN_FLOW}`,
    { workflows },
  );
  await app.text();
  const { a, b, after } = await app.expectTitles("a", "b", "after");
  expect([a.tags, b.tags, after.tags]).toEqual([
    { run: "yes", step: "a" },
    { run: "yes", step: "b" },
    { run: "yes" },
  ]);
});

test("a Durable Object's muted loop is heard again within 10 s", async () => {
  const app = await startScenario(
    `${OPTIONS}
    export const Loop = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject { async run() {
      const now = Date.now;
      ${FLOOD}
      Date.now = () => now() + 10000;
      Sentry.captureMessage("heard again");
    } });
    export default { fetch: async (_, env) => Response.json([await stubOf(env.LOOP).run()]) };`,
    { durableObjects: { LOOP: "Loop" } },
  );
  await app.text();
  await app.expectTitles(...HANDLED, "heard again");
});

test("retries count against the cap", async () => {
  const app = await startScenario(
    `export default Sentry.withSentry(() => ({ maxEventsPerInvocation: 4 }), { async fetch() {
      const reasons = [];
      for (const message of ["retried", "last", "over"]) reasons.push((await Sentry.getCurrentScope().captureMessage(message)).reason);
      return Response.json(reasons);
    } });`,
    {},
    answer.reset,
    answer.reset,
    answer.ok,
    answer.reset,
  );
  expect(await app.json()).toEqual([null, "network_error", "queue_overflow"]);
  expect([app.ingest.requests.length, app.ingest.items().map(titleOf)]).toEqual([4, ["retried"]]);
});
