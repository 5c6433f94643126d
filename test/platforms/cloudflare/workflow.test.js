import { describe, expect, test } from "vitest";
import { startIngest, thrownIn, titleOf } from "../../support/ingest.js";
import { CONFIGURATIONS, startWorker } from "../../support/workerd.js";

const source = (wrappers) => `
  ${wrappers}
  import { WorkflowEntrypoint } from "cloudflare:workers";
  import { NonRetryableError } from "cloudflare:workflows";
  const retries = { limit: 2, delay: 1, backoff: "constant" };

  class Orders extends WorkflowEntrypoint {
    #secret = "private";
    async run({ payload: { kind } }, step) {
      setTag("kind", kind);
      if (kind === "outside") throw new Error("outside a step");
      if (kind === "exhausted") await step.do("charge", { retries }, async ({ attempt }) => { setTag("inside", "yes"); throw new Error("attempt " + attempt); });
      if (kind === "fatal") await step.do("charge", { retries }, async () => { throw new NonRetryableError("for good"); });
      if (kind === "timeout") await step.do("charge", { retries: { ...retries, limit: 0 }, timeout: 50 }, () => scheduler.wait(1000));
      const recovered = await step.do("flaky", { retries }, async ({ attempt }) => { if (attempt < 3) throw new Error("flaky"); return attempt; });
      await step.sleep("nap", 1);
      const last = await step.do("last", async (context) => context.step.name, { rollback: async () => {} });
      return [recovered, last, this.#secret, this.constructor.name, this instanceof Orders, Object.keys(this)];
    }
  }
  export const Wrapped = wrap(() => ({}), Orders);

  export default { async fetch(request, env) {
    const instance = await env.ORDERS.create({ params: { kind: new URL(request.url).pathname.slice(1) } });
    for (;;) {
      const { status, output, error } = await instance.status();
      if (status === "complete" || status === "errored") return Response.json({ status, output, error });
      await scheduler.wait(20);
    }
  } };`;

const WRAPPED = source(
  `import { instrumentWorkflowWithSentry as wrap, setTag } from "kinglet/cloudflare";`,
);
const BARE = source("const wrap = (_, Class) => Class, setTag = () => {};");
const workflows = { ORDERS: { name: "orders", className: "Wrapped" } };

describe.for(CONFIGURATIONS)("with $title", (configuration) => {
  test("each failure is one event, and the Workflow ends as it does unwrapped", async () => {
    const ingest = await startIngest();
    const kinds = ["recovers", "exhausted", "fatal", "timeout", "outside"];
    const results = [];
    for (const script of [BARE, WRAPPED]) {
      const worker = await startWorker(ingest, script, { ...configuration, workflows });
      results.push(await Promise.all(kinds.map((kind) => worker.json(`/${kind}`))));
    }
    expect(results[1]).toEqual(results[0]);
    expect(results[1].map(({ status }) => status)).toEqual([
      "complete",
      "errored",
      "errored",
      "errored",
      "errored",
    ]);

    const events = (await ingest.take(4)).sort((a, b) => a.tags.kind.localeCompare(b.tags.kind));
    expect(
      events.map((event) => [event.tags.kind, titleOf(event), event.contexts.workflow_step]),
    ).toEqual([
      ["exhausted", "attempt 3", { name: "charge", attempt: 3 }],
      ["fatal", "for good", { name: "charge", attempt: 1 }],
      ["outside", "outside a step", undefined],
      ["timeout", expect.stringContaining("timed out"), { name: "charge", attempt: 1 }],
    ]);
    expect(events[0]).toMatchObject({
      tags: { inside: "yes" },
      contexts: { cloudflare: { instance_id: expect.any(String) } },
    });
    expect(thrownIn(events[0]).mechanism).toMatchObject({
      type: "auto.faas.cloudflare.workflow",
      handled: false,
    });
  });
});
