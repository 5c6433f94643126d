import { AsyncLocalStorage } from "node:async_hooks";
import type { Reporter } from "../../core/client/client.js";
import type { WaitUntilContext } from "../../core/client/types.js";
import { observe } from "../../core/support/observe.js";
import { provideStorage, runInScope } from "../../invocation/current.js";
import { type AmbientIntegration, openScope } from "../../invocation/invoke.js";
import { type OptionsCallback, resolveOptions } from "./options.js";
import { reportUncaught } from "./report.js";
import { keepScopeInStreams } from "./streams.js";
import { describeCall, MECHANISM_PREFIX, type Trigger } from "./triggers.js";
import { watchWaitUntil } from "./wait-until.js";

/** What a Worker, or one instance of a class, brings to each of its calls. */
export interface Host {
  options: OptionsCallback<never>;
  env: unknown;
  context?: WaitUntilContext;
  className?: string;
  /** Names the mechanism in place of the handler's name. */
  kind?: string;
}

export interface ScheduleListener extends AmbientIntegration {
  aroundScheduled<Result>(cron: string | undefined, run: () => Result): Result;
}

/** Call once before the first invocation. It does no I/O. */
export function prepareRuntime(): void {
  provideStorage(AsyncLocalStorage);
  keepScopeInStreams();
}

export function openCallScope(host: Host, handler: string, trigger: unknown): Reporter {
  const request = handler === "fetch" && trigger instanceof Request ? trigger : undefined;
  const options = resolveOptions(host.options, host.env as never, host.context, request);
  watchWaitUntil(host.context);
  return openScope(options, () => describeCall(handler, trigger as Trigger, host.className));
}

/** Runs one call from the platform in a scope of its own, and reports what it throws. */
export function runCall<Result>(
  host: Host,
  handler: string,
  trigger: unknown,
  work: () => Result,
): Result {
  const scope = openCallScope(host, handler, trigger);
  const run = handler === "scheduled" ? monitored(scope, trigger as Trigger, work) : work;
  return runInScope(scope, () =>
    observe(run, (error) => reportUncaught(scope, error, mechanismOf(host, handler))),
  );
}

function mechanismOf({ kind }: Host, handler: string): string {
  return !kind && handler === "fetch"
    ? "auto.http.cloudflare"
    : MECHANISM_PREFIX + (kind ?? handler);
}

function monitored<Result>(
  scope: Reporter,
  trigger: Trigger | undefined,
  work: () => Result,
): () => Result {
  const integrations = scope.invocation.options.integrations as ScheduleListener[] | undefined;
  const listener = integrations?.find((integration) => integration?.aroundScheduled);
  return listener ? () => listener.aroundScheduled(trigger?.cron, work) : work;
}
