import { maxBreadcrumbsOf } from "../../../kernel/breadcrumbs.js";
import type { Options } from "../../../kernel/options.js";
import type { Scope } from "../../../kernel/scope.js";
import { consoleBreadcrumb } from "../../../parts/event/console.js";
import { listOf } from "../../../support/list-of.js";
import { openInvocation } from "../../../wrapper/open.js";
import { argumentsOf, toSeconds } from "./fields.js";
import { MECHANISM } from "./findings.js";
import type { Trigger } from "./trigger.js";
import type { TailItem } from "./types.js";

/** A scope that describes the producer's invocation, as its own wrapper would have. */
export function openItemScope(item: TailItem, trigger: Trigger, options: Options): Scope {
  const cloudflare = {
    handler: trigger.kind,
    ...trigger.details,
    cpu_time_ms: item.cpuTime,
    wall_time_ms: item.wallTime,
    version_tag: item.scriptVersion?.tag || undefined,
    dispatch_namespace: item.dispatchNamespace,
    durable_object_id: item.durableObjectId,
    truncated: item.truncated || undefined,
  };
  const scope = openInvocation({
    options: () => ({
      ...options,
      release: options.release ?? item.scriptVersion?.id,
      request: trigger.request,
      // The batch has a limit of its own.
      maxEventsPerInvocation: Infinity,
    }),
    mechanism: MECHANISM,
    describe: () => ({ contexts: { cloudflare } }),
  });
  scope.setTags({
    script: item.scriptName ?? undefined,
    entrypoint: item.entrypoint ?? undefined,
    trigger: trigger.kind,
    outcome: item.outcome ?? undefined,
  });
  for (const log of listOf(item.logs).slice(-maxBreadcrumbsOf(scope.invocation))) {
    const timestamp = toSeconds(log.timestamp ?? item.eventTimestamp);
    scope.addBreadcrumb({ ...consoleBreadcrumb(`${log.level}`, argumentsOf(log)), timestamp });
  }
  return scope;
}
