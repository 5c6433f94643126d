import { createInvocation } from "../../core/client/invocation.js";
import type { Options } from "../../core/client/options.js";
import { Scope } from "../../core/client/scope.js";
import { builtinModule } from "../../core/support/builtin.js";
import { warn } from "../../core/support/warn.js";
import { findScope, provideStorage } from "../../invocation/current.js";
import { injectedRelease } from "../../invocation/options.js";
import { endStartUp, hasDefaultScope, setDefaultScope } from "./default-scope.js";
import { bridgeSandbox, type StorageClass } from "./next/sandbox.js";
import { platformContext } from "./platform.js";
import { isForbidden, variable } from "./variables.js";

type AsyncHooks = { AsyncLocalStorage?: StorageClass };

/** Makes the default scope from these options and the variables. */
export function configure(options: Options): void {
  prepareStorage();
  const invocation = createInvocation(
    {
      ...options,
      dsn: options.dsn ?? variable("SENTRY_DSN"),
      release: options.release ?? variable("SENTRY_RELEASE") ?? injectedRelease(),
      environment: options.environment ?? variable("SENTRY_ENVIRONMENT"),
      context: platformContext,
    },
    false,
  );
  setDefaultScope(new Scope(invocation).update(options.initialScope));
}

/** The scope that a new invocation inherits from. Without an `init`, the variables configure one. */
export function parentScope(): Scope {
  if (!hasDefaultScope()) configure({});
  endStartUp();
  return findScope() as Scope;
}

export function explainMissingDsn({ dsn }: { dsn?: string }): void {
  if (dsn === undefined && isForbidden("SENTRY_DSN")) {
    warn(
      "Reporting is off: SENTRY_DSN may not be read. Run with --allow-env, or give a dsn option",
    );
  }
}

/** Vercel's Edge runtime has it as a global and no module; the others have it the other way round. */
function prepareStorage(): void {
  const Global = (globalThis as AsyncHooks).AsyncLocalStorage;
  const Storage = Global ?? builtinModule<AsyncHooks>("node:async_hooks")?.AsyncLocalStorage;
  if (Storage) provideStorage(Global ? bridgeSandbox(Global) : new Storage());
  else warn("No AsyncLocalStorage here: what setTag and its kin set in a handler is not kept");
}
