import { sentryMiddleware, tracingIntegration } from "kinglet/astro";

export const onRequest = sentryMiddleware({
  integrations: [tracingIntegration()],
  tracesSampleRate: 1,
});
