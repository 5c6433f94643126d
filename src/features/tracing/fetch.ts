import type { Invocation } from "../../kernel/invocation.js";
import type { Scope } from "../../kernel/scope.js";
import type { Trace } from "../../kernel/trace.js";
import { withAllowedQuery } from "../../parts/event/collection.js";
import { matches } from "../../parts/event/filters.js";
import { observe } from "../../support/observe.js";
import { read } from "../../support/read.js";
import { warn } from "../../support/warn.js";
import { currentTrace } from "../../wrapper/trace.js";
import { headersOf } from "../../wrapper/trace-data.js";
import { describeFetch, isOwnSend } from "../integrations/fetch-call.js";
import type { Send } from "../integrations/global-fetch.js";
import { optionOf } from "../signals/options.js";
import { activeSpan, hasIntegration, isSuppressed, openSpan, TRACING } from "./start.js";
import { endAs } from "./status.js";

export function traceIfWanted(scope: Scope, args: unknown[], send: Send): unknown {
  const isWanted = scope.invocation.ready || hasIntegration(scope.invocation, TRACING);
  return isWanted ? traceFetch(scope, args, send) : send(args);
}

/** Sends a request as a span. `binding` names the service or the object that takes it, if one does. */
export function traceFetch(scope: Scope, args: unknown[], send: Send, binding?: string): unknown {
  const { invocation } = scope;
  const call =
    isOwnSend(args) || isSuppressed(scope) || !invocation.canSend()
      ? undefined
      : describeFetch(args);
  if (!call) return send(args);
  const { method, url } = call;
  const host = /^\w+:\/\/(?:[^/?#]*@)?([^/?#:]*)/.exec(url)?.[1];
  const span =
    activeSpan(scope) && isWantedSpan(invocation, url)
      ? openSpan(scope, {
          name: `${method} ${binding ?? host ?? ""}`.trim(),
          op: "http.client",
          attributes: {
            "sentry.origin": binding ? "auto.http.cloudflare.binding" : "auto.http.fetch",
            "http.request.method": method,
            "url.full": url.startsWith("data:")
              ? "data:"
              : withAllowedQuery(url, invocation.options),
            "server.address": host,
          },
        })
      : undefined;

  const targets = optionOf(invocation, "tracePropagationTargets");
  // A binding's URL is arbitrary, so only an empty list keeps the headers from it.
  const isTarget = !targets || targets.some((target) => binding || isTargetOf(url, target));
  const carries = isTarget && !invocation.ready && (span || invocation.isSingle);
  const given = carries ? withTraceHeaders(scope, args, span ?? currentTrace(scope)) : args;
  if (!span?.isRecording()) return send(given);
  return observe(
    () => send(given),
    (hasFailed, value) => endAs(span, hasFailed, value),
  );
}

function isWantedSpan({ options }: Invocation, url: string): boolean {
  const filters = (options.integrations ?? []) as {
    shouldCreateSpanForRequest?(url: string): boolean;
  }[];
  try {
    return filters.every((filter) => filter.shouldCreateSpanForRequest?.(url) !== false);
  } catch (error) {
    warn("shouldCreateSpanForRequest threw", error);
    return false;
  }
}

function isTargetOf(url: string, target: string | RegExp): boolean {
  if (typeof target === "string") return url.toLowerCase().includes(target.toLowerCase());
  return matches(url, target.ignoreCase ? target : new RegExp(target, `${target.flags}i`));
}

/** The caller's own objects are not changed, and neither is a trace header that it has set itself. */
function withTraceHeaders({ invocation }: Scope, args: unknown[], trace: Trace): unknown[] {
  const [input, init] = args as [RequestInfo, RequestInit | undefined];
  try {
    const headers = new Headers(init?.headers ?? (read(input, "headers") as Headers | undefined));
    const present = headers.get("sentry-trace");
    // A request that is passed on still names our caller, and not us.
    if (present && present !== invocation.options.request?.headers.get("sentry-trace")) return args;

    const { baggage, ...ids } = headersOf(
      invocation,
      trace,
      optionOf(invocation, "propagateTraceparent"),
    );
    for (const [name, value] of Object.entries(ids)) {
      if (name === "sentry-trace" || !headers.has(name)) headers.set(name, value);
    }
    const foreign = headers
      .get("baggage")
      ?.split(",")
      .filter((entry) => !entry.trim().startsWith("sentry-"));
    const entries = [...(foreign ?? []), baggage].filter(Boolean).join(",");
    if (entries) headers.set("baggage", entries);
    else headers.delete("baggage");

    // A Request in place of the settings has its fields on its prototype, so it cannot be spread.
    const isPlain = !init || Object.getPrototypeOf(init) === Object.prototype;
    return isPlain ? [input, { ...init, headers }] : [new Request(input, init), { headers }];
  } catch {
    // Then `fetch` refuses these arguments too, and in its own words.
    return args;
  }
}
