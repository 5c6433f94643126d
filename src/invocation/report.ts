import type { Scope } from "../core/client/scope.js";
import type { Delivery } from "../core/transport/types.js";
import type { HostedInvocation } from "./types.js";

/** Where an error must wait for its report, a hook that hangs holds it no longer than this. */
export const LONGEST_WAIT_MS = 5000;

/** Reports an error that the application did not catch. `type` names who saw it. */
export function reportUnhandled(scope: Scope, error: unknown, type: string): Promise<Delivery> {
  return scope.captureException(error, { mechanism: { type, handled: false } });
}

/** Reports an error that is about to reach the host, and then tells the platform that it has. */
export async function reportEscaped(scope: Scope, error: unknown, type?: string): Promise<void> {
  const { call }: HostedInvocation = scope.invocation;
  if (!call) return;
  const { status, reason } = await reportUnhandled(scope, error, type ?? call.mechanism);
  if (status !== "failed" && reason !== "disabled") call.onReported?.(error);
}
