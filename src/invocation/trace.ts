import type { Invocation, Trace } from "../core/client/invocation.js";
import { Copier } from "../core/event/copy.js";
import { environmentOf, repairName } from "../core/event/names.js";
import { newId, newSpanId } from "../core/support/id.js";

const SENTRY_TRACE = /^([\da-f]{32})-([\da-f]{16})(?:-([01]))?$/;

/** Baggage comes from outside and goes into the envelope's header, which Bugsink caps at 8 KiB. */
const SAMPLING_BYTES = 2048;

/** The caller's trace if the request names one, else a new one. Made on first use. */
export function traceOf(invocation: Invocation): Trace {
  invocation.trace ??= continueTrace(invocation) ?? startTrace(invocation);
  return invocation.trace;
}

function continueTrace({ options, ingest }: Invocation): Trace | undefined {
  const headers = options.request?.headers;
  const [, trace_id, parent_span_id, flag] =
    SENTRY_TRACE.exec(headers?.get("sentry-trace") ?? "") ?? [];
  if (!trace_id) return;

  const entries: Record<string, string> = {};
  // Baggage is a query string with commas, except that "+" is no space in it.
  const query = headers?.get("baggage")?.replaceAll("+", "%2B").replace(/ ?, */g, "&");
  new URLSearchParams(query).forEach((value, key) => {
    if (key.startsWith("sentry-")) entries[key.slice("sentry-".length)] = value;
  });
  const ownOrg = ingest?.orgId;
  if (ownOrg && entries.org_id && entries.org_id !== ownOrg) return;

  const sampling = new Copier(SAMPLING_BYTES).copy(entries, 1) as Trace["sampling"];
  const context = { trace_id, span_id: newSpanId(), parent_span_id };
  return { context, flag, sampling: entries.trace_id ? sampling : undefined };
}

function startTrace({ options, ingest }: Invocation): Trace {
  const context = { trace_id: newId(), span_id: newSpanId() };
  const sampling = ingest && {
    trace_id: context.trace_id,
    public_key: ingest.publicKey,
    org_id: ingest.orgId,
    environment: environmentOf(options),
    release: repairName(options, "release"),
  };
  return { context, sampling };
}
