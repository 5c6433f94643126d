import { WorkflowEntrypoint, type WorkflowEvent, type WorkflowStep } from "cloudflare:workers";
import * as Sentry from "@sentry/cloudflare";

class FlowBase extends WorkflowEntrypoint<Env, { order: number }> {
  override async run(_event: WorkflowEvent<{ order: number }>, step: WorkflowStep): Promise<void> {
    await step.do("charge", { retries: { limit: 0, delay: 1 } }, async () => {
      throw new Error("workflow");
    });
  }
}

export const Flow = Sentry.instrumentWorkflowWithSentry(
  (env: Env) => ({ dsn: env.SENTRY_DSN, tracesSampleRate: 1.0 }),
  FlowBase,
);

export default {
  fetch: async (_: Request, env: Env) => new Response((await env.FLOW.create()).id),
};
