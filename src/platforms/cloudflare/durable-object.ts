import type { Reporter } from "../../core/client/client.js";
import { canSend } from "../../core/client/invocation.js";
import type { WaitUntilContext } from "../../core/client/types.js";
import { within } from "../../core/support/within.js";
import { findScope, runInScope } from "../../invocation/current.js";
import { type Host, openCallScope } from "./call.js";
import { instrumentClass, type PlatformClass } from "./classes.js";
import type { OptionsCallback } from "./options.js";
import { LONGEST_WAIT_MS, reportUncaught } from "./report.js";
import { MECHANISM_PREFIX } from "./triggers.js";

interface State extends WaitUntilContext {
  blockConcurrencyWhile(work: () => unknown): Promise<unknown>;
}

const KIND = "durable_object";

/** Reports what a Durable Object's constructor, handlers and RPC methods throw. */
export function instrumentDurableObjectWithSentry<Env = Cloudflare.Env, Class = PlatformClass<Env>>(
  options: OptionsCallback<Env>,
  DurableObjectClass: Class & PlatformClass<Env>,
): Class {
  return instrumentClass(options, DurableObjectClass as Class & PlatformClass, KIND, construct);
}

/**
 * A throw in the constructor or in `blockConcurrencyWhile` resets the object, which cancels every
 * request that it has under way. So here the error waits for its report.
 */
function construct(host: Host, create: () => object): object {
  const state = host.context as State;
  const scope = openCallScope(host, "constructor", undefined);
  const isReporting = canSend(scope.invocation) && !!state?.blockConcurrencyWhile;
  if (isReporting) watchBlockConcurrencyWhile(state);
  return runInScope(scope, () => {
    try {
      return create();
    } catch (error) {
      if (!isReporting) throw error;
      state.blockConcurrencyWhile(() => Promise.reject(error));
      // No call ever reaches this stand-in: the object stays blocked until it is reset.
      return {};
    }
  });
}

function watchBlockConcurrencyWhile(state: State): void {
  const original = state.blockConcurrencyWhile;
  const value = (work: () => unknown): Promise<unknown> => {
    const scope = findScope();
    return original.call(
      state,
      scope ? () => runInScope(scope, () => reportThenFail(scope, work)) : work,
    );
  };
  Reflect.defineProperty(state, "blockConcurrencyWhile", {
    value,
    writable: true,
    configurable: true,
  });
}

async function reportThenFail(scope: Reporter, work: () => unknown): Promise<unknown> {
  try {
    return await work();
  } catch (error) {
    await within(LONGEST_WAIT_MS, reportUncaught(scope, error, MECHANISM_PREFIX + KIND));
    throw error;
  }
}
