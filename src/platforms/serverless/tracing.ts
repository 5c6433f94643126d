import {
  createTracing,
  describeRequestRoot,
  type RootDescription,
} from "../../features/tracing/integration.js";
import type { Call } from "../../kernel/invocation.js";
import type { Options } from "../../kernel/options.js";
import type { AmbientIntegration } from "../../wrapper/types.js";

/** Records a root span for each invocation, and a span for each outgoing `fetch`. */
export function tracingIntegration(): AmbientIntegration {
  return createTracing(describeRoot);
}

function describeRoot(call: Call, options: Options): RootDescription {
  const request = call.handler
    ? undefined
    : describeRequestRoot(call, options, "auto.http.serverless");
  const name = call.handler ?? call.describe?.().transaction ?? "handler";
  const attributes = { "sentry.origin": "auto.faas.serverless" };
  return request ?? { name, op: "function", nameSource: "task", attributes };
}
