import {
  createTracing,
  describeRequestRoot,
  type RootDescription,
} from "../../features/tracing/integration.js";
import type { AmbientIntegration, Call } from "../../invocation/types.js";

/** Records a root span for each invocation, and a span for each outgoing `fetch`. */
export function tracingIntegration(): AmbientIntegration {
  return createTracing(describeRoot);
}

function describeRoot(call: Call): RootDescription {
  const request = call.handler ? undefined : describeRequestRoot(call, "auto.http.serverless");
  const name = call.handler ?? call.describe?.().transaction ?? "handler";
  const attributes = { "sentry.origin": "auto.faas.serverless" };
  return request ?? { name, op: "function", source: "task", attributes };
}
