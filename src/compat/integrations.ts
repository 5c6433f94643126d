// Integrations that both presets have, under the names that Sentry's SDKs give them.

import * as own from "../features/integrations/extra-error-data.js";
import type { Event } from "../kernel/event/types.js";
import type { Invocation } from "../kernel/invocation.js";
import { warn } from "../support/warn.js";
import { findScope } from "../wrapper/current.js";
import type { SdkIntegration } from "./client.js";

/** For what Kinglet does by itself. */
export function needless(name: string): SdkIntegration {
  return { name };
}

export function withoutEffect(name: string): SdkIntegration {
  return { name, setupOnce: () => warn(`The integration ${name} has no effect in Kinglet`) };
}

export function linkedErrorsIntegration(_options?: object): SdkIntegration {
  return needless("LinkedErrors");
}

/** A ZodError's issues are in its title already. */
export function zodErrorsIntegration(_options?: object): SdkIntegration {
  return needless("ZodErrors");
}

/** Its depth is the option `normalizeDepth`. */
export function extraErrorDataIntegration(_options?: object): SdkIntegration {
  return own.extraErrorDataIntegration();
}

const lastEvents = new WeakMap<Invocation | SdkIntegration, string>();

/** Drops an event that equals the one before it. One request never silences another. */
export function dedupeIntegration(): SdkIntegration {
  const integration: SdkIntegration = {
    name: "Dedupe",
    processEvent(event: Event) {
      const invocation = findScope()?.invocation;
      const { type, message, exception, fingerprint } = event;
      const thrown = exception?.values?.at(-1);
      // An error that ends its invocation is always sent.
      if (type || thrown?.mechanism?.handled === false) return event;
      const identity = JSON.stringify([
        message,
        thrown?.type,
        thrown?.value,
        thrown?.stacktrace,
        fingerprint,
      ]);
      const owner = invocation ?? integration;
      if (lastEvents.get(owner) === identity) return null;
      lastEvents.set(owner, identity);
      return event;
    },
  };
  return integration;
}

/** A list is laid over the defaults by name. A function gets the defaults, and has the last word. */
export function chooseIntegrations(
  defaults: false | SdkIntegration[],
  own: SdkIntegration[] | ((defaults: SdkIntegration[]) => SdkIntegration[]) = [],
): SdkIntegration[] {
  const base = defaults || [];
  const all = typeof own === "function" ? own(base) : [base, own];
  return [
    ...new Map(
      [all]
        .flat(2)
        .filter(Boolean)
        .map((each) => [each.name, each]),
    ).values(),
  ];
}
