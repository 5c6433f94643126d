import { handleErrorWithSentry, sentryHandle, tracingIntegration } from "kinglet/sveltekit";

export const handle = sentryHandle({ integrations: [tracingIntegration()], tracesSampleRate: 1 });
export const handleError = handleErrorWithSentry();
