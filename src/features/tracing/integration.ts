import { canSend } from "../../core/client/invocation.js";
import type { Scope } from "../../core/client/scope.js";
import { withAllowedQuery } from "../../core/event/collection.js";
import { read } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import type { Attributes } from "../../invocation/signal-options.js";
import { watchStreams } from "../../invocation/streams.js";
import type {
  AmbientIntegration,
  Call,
  HostedInvocation,
  InvocationListener,
  OnEnd,
} from "../../invocation/types.js";
import { optionOf } from "../signals/options.js";
import { traceGlobalFetch } from "./fetch.js";
import type { Span } from "./span.js";
import { activeSpan, isTracing, openSpan, originFor, rootOf, TRACING } from "./start.js";
import { endAs, setHttpStatus } from "./status.js";

/** @internal */
export interface RootDescription {
  name: string;
  op: string;
  attributes: Attributes;
  /** A request's name is `url` until its route is known. */
  source: "url" | "route" | "task" | "component";
  /** With a request's path, which the sampler and `ignoreSpans` may go by. */
  fullName?: string;
}

/** Names the root span of a call. Nothing for a call that gets none. */
export type DescribeRoot = (call: Call) => RootDescription | undefined;

export function createTracing(describeRoot: DescribeRoot): AmbientIntegration {
  traceGlobalFetch();
  watchStreams();
  const listener: InvocationListener = {
    name: TRACING,
    ambient: true,
    onStart(scope, call, startedAt) {
      return startRoot(scope, describeRoot, call, startedAt);
    },
  };
  return listener;
}

function startRoot(
  scope: Scope,
  describeRoot: DescribeRoot,
  call: Call,
  startTime?: number,
): OnEnd | undefined {
  if (!isTracing(scope.invocation)) {
    // With targets alone, it is there for the headers.
    if (canSend(scope.invocation) && !optionOf(scope.invocation, "tracePropagationTargets"))
      warn(
        "tracingIntegration records no spans without tracesSampleRate, tracesSampler or onlyOnError",
      );
    return;
  }
  const description = describeRoot(call);
  if (!description) return;
  const span = openRoot(scope, call, { ...description, startTime });
  scope.data.trace = span;
  return (hasFailed, value, endedAt) => {
    // As on Node's responses and in Lambda's answers.
    const status = !hasFailed && call.options.request && read(value, "statusCode");
    if (typeof status === "number") setHttpStatus(span, status);
    endAs(span, hasFailed, value, endedAt);
  };
}

function openRoot(
  scope: Scope,
  call: Call,
  description: RootDescription & { startTime?: number },
): Span {
  const { outer }: HostedInvocation = scope.invocation;
  const parent = outer && scope.parent && activeSpan(scope.parent);
  // A wrapper inside another is a part of that one's work.
  if (parent && !call.isDetached) return openSpan(scope, { ...description, parentSpan: parent });
  const root = rootOf(scope, parent && originFor(scope, parent));
  const { segment } = root;
  // It may have been made on trust, from a scope further in.
  root.scope = scope;
  const ownName = root.name;
  root.begin(description);
  if (ownName) root.name = ownName;
  else segment.nameSource = description.source;
  segment.sample(description.fullName);
  return root;
}

export function describeRequestRoot(
  { options }: Call,
  origin: string,
): RootDescription | undefined {
  const { request } = options;
  if (!request) return;
  const { method, url } = request;
  const path = /^(?:\w+:\/\/[^/]*)?([^?#]*)/.exec(url)?.[1];
  const attributes = {
    "sentry.origin": origin,
    "http.request.method": method,
    "url.full": withAllowedQuery(url, options),
    "url.path": path,
  };
  return {
    name: method,
    op: "http.server",
    source: "url",
    attributes,
    fullName: `${method} ${path}`,
  };
}
