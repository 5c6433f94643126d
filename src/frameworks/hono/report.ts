import type { Scope } from "../../kernel/scope.js";
import { read } from "../../support/read.js";
import { warn } from "../../support/warn.js";
import { reportUnhandled } from "../../wrapper/report.js";

export const HONO_SIGHTING = { mechanism: "auto.middleware.hono" };

/** Reports an error that `onError` has answered with `status`, unless `shouldHandle` says no. */
export function reportAnswered(
  scope: Scope,
  error: Error,
  status: number,
  shouldHandle?: (error: Error) => boolean,
): void {
  let isWanted = true;
  try {
    isWanted = shouldHandle ? shouldHandle(error) : isServerFault(error, status);
  } catch (fault) {
    warn("shouldHandleError threw", fault);
  }
  if (isWanted) reportUnhandled(scope, error, HONO_SIGHTING);
}

/** Another library's error may have a `status` too, but that one is its upstream's, not ours. */
function isServerFault(error: unknown, responseStatus: number): boolean {
  const isHttpException = typeof read(error, "getResponse") === "function";
  if (isHttpException && Number(read(error, "status")) < 500) return false;
  return responseStatus < 400 || responseStatus >= 500;
}
