import { expect } from "vitest";
import { answer, startIngest } from "./ingest.js";
import { startWorker } from "./workerd.js";

const WRAPPED = `import { withSentry, instrumentDurableObjectWithSentry as durable, captureException } from "kinglet/cloudflare";
  const options = () => ({});`;
const TRACED = WRAPPED.replace(
  /const options.*/,
  `import { bindingsIntegration, tracingIntegration } from "kinglet/cloudflare";
  const options = () => ({ tracesSampleRate: 1, integrations: [tracingIntegration(), bindingsIntegration()] });`,
);
const BARE =
  "const withSentry = (_, worker) => worker, durable = withSentry, captureException = () => {}, options = null;";
const COMMON = `
  import { DurableObject, RpcTarget, WorkerEntrypoint } from "cloudflare:workers";
  const settle = async (call) => { try { return await call(); } catch (error) { return [error.name, error.message, error.code]; } };`;

/** Runs a Worker unwrapped, wrapped and fully traced, expects `observe` to see the same, and returns that. */
export async function compare(source, settings, observe) {
  const seen = [];
  for (const wrappers of [BARE, WRAPPED, TRACED]) {
    const ingest = await startIngest();
    ingest.answer = answer.reset;
    seen.push(await observe(await startWorker(ingest, wrappers + COMMON + source, settings)));
  }
  expect(seen[1]).toEqual(seen[0]);
  expect(seen[2]).toEqual(seen[0]);
  return seen[1];
}
