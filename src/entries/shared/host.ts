// A framework runs on any host, so its entry finds out which when it is set up.

import { createTracing, describeRequestRoot } from "../../features/tracing/integration.js";
import { cloudflarePlatform } from "../../platforms/cloudflare/platform.js";
import { serverlessPlatform } from "../../platforms/serverless/framework-platform.js";
import { describeRuntime } from "../../support/runtime.js";
import type { AmbientIntegration, Platform } from "../../wrapper/types.js";

export type Variables = Record<string, string | undefined>;

export function currentPlatform(): Platform {
  return describeRuntime().name === "cloudflare" ? cloudflarePlatform() : serverlessPlatform();
}

/** Records a root span for each request, and a span for each outgoing `fetch`. */
export function tracingIntegration(): AmbientIntegration {
  return createTracing((call, options) => describeRequestRoot(call, options, "auto.http.server"));
}
