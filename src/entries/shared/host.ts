// A framework runs on any host, so its entry finds out which when it is set up.

import { describeRuntime } from "../../core/event/runtime.js";
import { createTracing, describeRequestRoot } from "../../features/tracing/integration.js";
import type { AmbientIntegration, Platform } from "../../invocation/types.js";
import { cloudflarePlatform } from "../../platforms/cloudflare/platform.js";
import { serverlessPlatform } from "../../platforms/serverless/framework-platform.js";

export type Variables = Record<string, string | undefined>;

export function currentPlatform(): Platform {
  return describeRuntime().name === "cloudflare" ? cloudflarePlatform() : serverlessPlatform();
}

/** Records a root span for each request, and a span for each outgoing `fetch`. */
export function tracingIntegration(): AmbientIntegration {
  return createTracing((call) => describeRequestRoot(call, "auto.http.server"));
}
