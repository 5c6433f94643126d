import type { Options } from "../../kernel/options.js";
import { checkOptions, flag } from "../../parts/check-options.js";
import type { AmbientOptions } from "../../wrapper/types.js";
import { configure, explainMissingDsn } from "./configure.js";
import { isNextServer } from "./next/detect.js";
import { scopeNextRequests } from "./next/server.js";
import { watchUncaught } from "./uncaught.js";

export interface ServerlessOptions extends AmbientOptions {
  /** Reports what would end the process: a throw in a timer, a floating rejection. Default true. */
  captureUncaught?: boolean;
}

/** Sets the options for the whole process. It does no I/O, so captures may follow at once. */
export function init(given: ServerlessOptions = {}): void {
  const { captureUncaught = true, ...options } = checkOptions<
    Options & { captureUncaught?: boolean }
  >(given, { captureUncaught: flag });
  configure(options);
  explainMissingDsn(options);
  watchUncaught(captureUncaught);
  if (isNextServer()) scopeNextRequests();
}
