import { captureRequestError, init, setTag, tracingIntegration } from "kinglet/nextjs";

export function register() {
  init({ integrations: [tracingIntegration()], tracesSampleRate: 1 });
  setTag("app", "shop");
}

export const onRequestError = captureRequestError;
