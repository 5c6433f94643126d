import type { Call } from "../kernel/invocation.js";
import { Scope } from "../kernel/scope.js";
import { isThenable } from "../support/read.js";
import { warn } from "../support/warn.js";
import { WAITING_STEPS, within } from "../support/within.js";
import { expectOptions } from "./expect-options.js";

/** Where an error must wait for its report or its options, it waits no longer than this. */
export const LONGEST_WAIT_MS = 5000;

/** The handler does not wait for options that take time. What it captures does. */
export function askForOptions(scope: Scope, call: Call): void {
  const { invocation } = scope;
  expectOptions(invocation);
  const options = call.options();
  if (!isThenable(options)) {
    invocation.useOptions(options);
    scope.update(options.initialScope);
    return;
  }
  invocation.useOptions(
    invocation.options,
    within(LONGEST_WAIT_MS, options, WAITING_STEPS).then((late) => {
      if (!late) warn(`Reporting is off: the options callback took over ${LONGEST_WAIT_MS} ms`);
      invocation.useOptions(late ?? invocation.options);
      // The initial scope belongs beneath whatever the handler has set by now.
      scope.parent = new Scope(invocation, scope.parent).update(late?.initialScope);
    }),
  );
}
