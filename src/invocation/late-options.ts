import type { Invocation } from "../core/client/invocation.js";
import type { Options } from "../core/client/options.js";
import { Scope } from "../core/client/scope.js";
import { warn } from "../core/support/warn.js";
import { withinWaiting } from "../core/support/within.js";
import { findIngest } from "../core/transport/ingest.js";
import { LONGEST_WAIT_MS } from "./report.js";

/** Lets an invocation run while its options are on their way. What it captures waits for them. */
export function awaitOptions(invocation: Invocation, arriving: Promise<Options>): void {
  invocation.isProvisional = true;
  invocation.ready = withinWaiting(LONGEST_WAIT_MS, arriving).then((options) => {
    invocation.isProvisional = false;
    invocation.ready = undefined;
    if (options) adopt(invocation, options);
    else warn(`Reporting is off: the options callback took over ${LONGEST_WAIT_MS} ms`);
  });
}

function adopt(invocation: Invocation, options: Options): void {
  invocation.options = options;
  invocation.ingest = findIngest(options.dsn);
  // The initial scope belongs beneath whatever the handler has set by now.
  const { describe } = invocation;
  const initial = new Scope(invocation).update(options.initialScope);
  invocation.describe = () => new Scope(invocation).update(describe?.()).update(initial).data;
}
