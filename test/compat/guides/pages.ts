import * as Sentry from "@sentry/cloudflare";

const onRequest: PagesFunction<Env>[] = [
  Sentry.sentryPagesPlugin((context) => ({ dsn: context.env.SENTRY_DSN, tracesSampleRate: 1.0 })),
  Sentry.sentryPagesPlugin((context: EventContext<Env, string, Record<string, unknown>>) => ({
    dsn: context.env.SENTRY_DSN,
  })),
];

// Stands for the router that Pages builds.
export default {
  fetch(request: Request, env: Env, ctx: ExecutionContext) {
    const next = () => Promise.reject(new Error("pages"));
    return onRequest[0]?.({ request, env, next, waitUntil: ctx.waitUntil.bind(ctx) } as never);
  },
};
