import type { Client } from "./api.js";
import { checkOptions } from "./check-options.js";
import { createInvocation } from "./invocation.js";
import type { ClientOptions } from "./options.js";
import { Scope } from "./scope.js";

/** Creates a client. It does no I/O, so it is safe at module scope. */
export function createClient(options?: ClientOptions): Client {
  const given = checkOptions(options);
  const invocation = createInvocation(given, !!(given.context ?? given.request));
  return new Scope(invocation).update(given.initialScope);
}
