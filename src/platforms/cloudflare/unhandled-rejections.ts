import { notifyListeners } from "../../features/integrations/listeners.js";
import { reportUnhandled } from "../../wrapper/report.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import { MECHANISM_PREFIX } from "./triggers.js";

interface RejectionListener extends AmbientIntegration {
  reportsRejections: true;
}

let isListening = false;

/** Reports promises that reject with nothing to handle them, in the scope that made them. */
export function unhandledRejectionIntegration(): AmbientIntegration {
  if (!isListening) globalThis.addEventListener?.("unhandledrejection", onRejection);
  isListening = true;
  const listener: RejectionListener = {
    name: "UnhandledRejection",
    ambient: true,
    reportsRejections: true,
  };
  return listener;
}

function onRejection({ reason }: { reason: unknown }): void {
  notifyListeners<RejectionListener>("reportsRejections", (_, scope) => {
    const mechanism = `${MECHANISM_PREFIX}unhandled_rejection`;
    reportUnhandled(scope, reason, { mechanism, isBackground: true });
  });
}
