import type { RequestLike } from "../kernel/event/request.js";
import type { WaitUntilContext } from "../kernel/options.js";
import type { Scope } from "../kernel/scope.js";
import { promiseOf } from "../support/observe.js";
import { runInvocation } from "./run.js";

export interface RequestHandlerOptions<Options> {
  options?: Options;
  request: RequestLike;
  /** Keeps reports alive after the response. Without one, the response waits for them. */
  context?: WaitUntilContext;
  /** Set it to false where something else reports the handler's errors. They are still rethrown. */
  captureErrors?: boolean;
}

/** What `wrapRequestHandler` does on every platform, once that has opened the invocation. */
export function runRequestHandler<Result>(
  scope: Scope,
  { captureErrors = true }: RequestHandlerOptions<unknown>,
  handler: () => Result,
  drain: () => unknown,
): Promise<Awaited<Result>> {
  const onEscape = captureErrors ? undefined : () => {};
  return promiseOf(() => runInvocation(scope, handler, onEscape)).finally(drain);
}
