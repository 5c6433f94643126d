import { checkOptions } from "../../core/client/check-options.js";
import { createInvocation } from "../../core/client/invocation.js";
import { Scope } from "../../core/client/scope.js";
import { builtinModule, nodeProcess } from "../../core/support/builtin.js";
import { read, UNREADABLE } from "../../core/support/read.js";
import { warn } from "../../core/support/warn.js";
import {
  findScope,
  provideStorage,
  type ScopeStorage,
  setDefaultScope,
} from "../../invocation/current.js";
import type { AmbientOptions } from "../../invocation/types.js";
import { platformContext } from "./platform.js";

export type ServerlessOptions = AmbientOptions;

type AsyncHooks = { AsyncLocalStorage?: new () => ScopeStorage };

let Storage: AsyncHooks["AsyncLocalStorage"];

/** Sets the options for the whole process. It does no I/O, so captures may follow at once. */
export function init(given: ServerlessOptions = {}): void {
  const options = checkOptions(given);
  prepareStorage();
  const invocation = createInvocation(
    {
      ...options,
      dsn: options.dsn ?? variable("SENTRY_DSN"),
      release: options.release ?? variable("SENTRY_RELEASE"),
      environment: options.environment ?? variable("SENTRY_ENVIRONMENT"),
      context: platformContext,
    },
    false,
  );
  setDefaultScope(new Scope(invocation).update(options.initialScope));
}

/** The scope that a new invocation inherits from. Without an `init`, the variables configure one. */
export function parentScope(): Scope {
  prepareStorage();
  if (!findScope()) init();
  return findScope() as Scope;
}

/** Vercel's Edge runtime has it as a global and no module; the others have it the other way round. */
function prepareStorage(): void {
  Storage ??=
    (globalThis as AsyncHooks).AsyncLocalStorage ??
    builtinModule<AsyncHooks>("node:async_hooks")?.AsyncLocalStorage;
  if (Storage) provideStorage(Storage);
  else warn("No AsyncLocalStorage here: all invocations share what setTag and its kin set");
}

/** Deno throws on reading a variable without permission. */
function variable(name: string): string | undefined {
  const value = read(read(nodeProcess(), "env"), name);
  return typeof value === "string" && value !== UNREADABLE ? value : undefined;
}
