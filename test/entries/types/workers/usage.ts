// Compiled, never run: how the public types behave beside Cloudflare's own.

import { DurableObject, WorkerEntrypoint, WorkflowEntrypoint } from "cloudflare:workers";
import { createClient, scrub } from "kinglet";
import * as Sentry from "kinglet/cloudflare";
import { createQueueConsumer, queueFallback } from "kinglet/queue";
import { createTailWorker, type TailItem, tailHandoff } from "kinglet/tail";

interface Env {
  DSN: string;
  REPORTS: Queue;
}

/** Compiles only for exactly this type, so not for `any`. */
declare function exactly<Expected>(): <Actual>(
  value: Actual & (0 extends 1 & Actual ? never : [Expected] extends [Actual] ? Expected : never),
) => void;

export const fromCallback = Sentry.withSentry((env: Env) => ({ dsn: env.DSN }), {
  async fetch(request, env, ctx) {
    exactly<Env>()(env);
    const whole: ExecutionContext = ctx;
    createClient({
      dsn: env.DSN,
      request,
      context: whole,
      fetch,
      fallback: queueFallback(env.REPORTS),
    });
    return new Response(request.url);
  },
  scheduled: (controller) => exactly<string>()(controller.cron),
}) satisfies ExportedHandler<Env>;

export const fromHandler = Sentry.withSentry(
  (env) => {
    exactly<Env>()(env);
    return {
      dsn: env.DSN,
      beforeSend: scrub({ emails: true }),
      handoff: tailHandoff(),
      integrations: [Sentry.consoleIntegration(), Sentry.limitRepeats({ max: 1, perSeconds: 1 })],
    };
  },
  {
    fetch: async (_request, env) => new Response(env.DSN),
    queue: async (batch) =>
      exactly<number | undefined>()(batch.messages[0]?.body.n as number | undefined),
  } satisfies ExportedHandler<Env, { n: number }>,
);

export const explicit = Sentry.withSentry<Env, { n: number }>((env) => ({ dsn: env.DSN }), {
  queue: (batch) => void batch.messages.map(({ body }) => exactly<number>()(body.n)),
});

class Api extends WorkerEntrypoint<Env> {
  add = (n: number) => n;
}
class Room extends DurableObject<Env> {
  join = () => 1;
}
class Flow extends WorkflowEntrypoint<Env> {}

exactly<typeof Api>()(Sentry.withSentry((env) => ({ dsn: env.DSN }), Api));
exactly<typeof Room>()(Sentry.instrumentDurableObjectWithSentry((env) => ({ dsn: env.DSN }), Room));
exactly<typeof Flow>()(Sentry.instrumentWorkflowWithSentry((env) => ({ dsn: env.DSN }), Flow));

export const onRequest: PagesFunction<Env> = Sentry.sentryPagesPlugin<Env>((context) => ({
  dsn: context.env.DSN,
}));
export const consumer: ExportedHandler<Env> = createQueueConsumer((env: Env) => ({ dsn: env.DSN }));
export const tail: ExportedHandler<Env> = createTailWorker((env: Env, item) => ({
  dsn: env.DSN,
  environment: item.scriptName ?? undefined,
}));
export const fits = (item: TraceItem): TailItem => item;

export const traced: number = Sentry.startSpan({ name: "a" }, (span) => {
  span.setAttribute("n", 1).setStatus({ code: 1 });
  Sentry.logger.info(Sentry.logger.fmt`paid ${1}`, { plan: "pro" });
  return 1;
});
Sentry.withSentry(
  async () => ({
    tracesSampler: ({ name, inheritOrSampleWith }) =>
      name !== "GET /health" && inheritOrSampleWith(1),
    beforeSendLog: (log) => (log.level === "debug" ? null : log),
    integrations: [Sentry.tracingIntegration(), Sentry.bindingsIntegration()],
  }),
  {},
);
export const named: ExportedHandler<Env> = Sentry.withSentry<Env>((env) => ({ dsn: env.DSN }), {
  fetch: (request) => new Response(request.cf?.colo.toLowerCase()),
});
export const withMetadata: ExportedHandler<Env, string, { plan: string }> = Sentry.withSentry<
  Env,
  string,
  { plan: string }
>(() => ({}), { fetch: () => new Response() });
exactly<typeof Room>()(
  Sentry.instrumentDurableObjectWithSentry<Env, Room, typeof Room>(() => ({}), Room),
);
exactly<typeof Flow>()(
  Sentry.instrumentWorkflowWithSentry<Env, unknown, Flow, typeof Flow>(() => ({}), Flow),
);
export const page: PagesFunction<Env, "id"> = Sentry.sentryPagesPlugin<Env, "id">({});

// @ts-expect-error An option that would do nothing is refused.
Sentry.withSentry(() => ({ dsn: "", transport: () => {} }), {});
// @ts-expect-error An explicit client has no current invocation to listen to.
createClient({ integrations: [Sentry.consoleIntegration()] });
