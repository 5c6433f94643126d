import { Reporter } from "../client/client.js";
import { createInvocation, type Invocation } from "../client/invocation.js";
import type { ClientOptions, Integration } from "../client/types.js";
import type { Contexts } from "../event/types.js";
import type { Delivery } from "../transport/types.js";
import { traceOf } from "./trace.js";

/** An integration that works through the current invocation, so an explicit client cannot use it. */
export interface AmbientIntegration {
  name: string;
  readonly ambient: true;
}

export type AmbientOptions = Omit<
  ClientOptions<Integration | AmbientIntegration>,
  "request" | "context"
>;

export type Facts = { transaction?: string; contexts?: Contexts };

/** Opens the scope of one invocation. `facts` runs only when there is an event. */
export function openScope(
  options: Invocation["options"],
  facts?: () => Facts,
  parent?: Reporter,
): Reporter {
  const invocation = createInvocation(options, true);
  invocation.describe = () => {
    const known = facts?.();
    return { ...known, contexts: { trace: traceOf(invocation).context, ...known?.contexts } };
  };
  return new Reporter(invocation, parent).update(options.initialScope);
}

/** Reports an error that the application did not catch. `type` names who saw it. */
export function reportUnhandled(scope: Reporter, error: unknown, type: string): Promise<Delivery> {
  return scope.captureException(error, { mechanism: { type, handled: false } });
}
