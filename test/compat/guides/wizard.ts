import type { CloudflareOptions, ErrorEvent, EventHint, Scope } from "@sentry/cloudflare";
import * as Sentry from "@sentry/cloudflare";

interface Account {
  id: string;
  plan: string;
}

function beforeSend(event: ErrorEvent, hint: EventHint): ErrorEvent | null {
  delete event.request?.cookies;
  return hint.originalException instanceof RangeError ? null : event;
}

const options = (env: Env): CloudflareOptions => ({
  dsn: env.SENTRY_DSN,
  tracesSampler: ({ name }) => (name.includes("/health") ? 0 : 0.5),
  skipOpenTelemetrySetup: true,
  transportOptions: { headers: { "x-gate": "open" } },
  denyUrls: [/vendor/],
  beforeSend,
  beforeBreadcrumb: (crumb) => (crumb.data?.url?.includes("/internal") ? null : crumb),
  beforeSendSpan: (span) => ({ ...span, description: span.description?.toLowerCase() }),
  integrations: (defaults) => [
    ...defaults.filter(({ name }) => name !== "Console"),
    Sentry.extraErrorDataIntegration({ depth: 3 }),
    Sentry.httpServerIntegration({ maxRequestBodySize: "none" }),
  ],
});

const handler: ExportedHandler<Env> = {
  fetch() {
    const account: Account = { id: "7", plan: "pro" };
    Sentry.setUser(account);
    Sentry.addBreadcrumb({ message: "signed in", data: account });
    const id: string = Sentry.withScope((scope: Scope) =>
      scope.setLevel("fatal").captureException(new Error("wizard")),
    );
    return new Response(id);
  },
};

// The result is thrown away, as the official SDK allows.
Sentry.withSentry(options, handler);
export default handler;
