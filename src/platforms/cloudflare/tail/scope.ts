import { DEFAULT_MAX_BREADCRUMBS } from "../../../core/client/breadcrumbs.js";
import type { Reporter } from "../../../core/client/client.js";
import type { Options } from "../../../core/client/invocation.js";
import { consoleBreadcrumb } from "../../../core/event/console.js";
import { listOf } from "../../../core/support/list-of.js";
import { openScope } from "../../../invocation/invoke.js";
import { argumentsOf, toSeconds } from "./fields.js";
import type { Trigger } from "./trigger.js";
import type { TailItem } from "./types.js";

/** A scope that describes the producer's invocation, as its own wrapper would have. */
export function openItemScope(item: TailItem, trigger: Trigger, options: Options): Reporter {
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
  const scope = openScope(
    {
      ...options,
      release: options.release ?? item.scriptVersion?.id,
      request: trigger.request,
      // The batch has a limit of its own.
      maxEventsPerInvocation: Infinity,
    },
    () => ({ contexts: { cloudflare } }),
  );
  scope.setTags({
    script: item.scriptName ?? undefined,
    entrypoint: item.entrypoint ?? undefined,
    trigger: trigger.kind,
    outcome: item.outcome ?? undefined,
  });
  for (const log of listOf(item.logs).slice(-(options.maxBreadcrumbs ?? DEFAULT_MAX_BREADCRUMBS))) {
    const timestamp = toSeconds(log.timestamp ?? item.eventTimestamp);
    scope.addBreadcrumb({ ...consoleBreadcrumb(`${log.level}`, argumentsOf(log)), timestamp });
  }
  return scope;
}
