import { consoleBreadcrumb } from "../../parts/event/console.js";
import { isolationScope } from "../../wrapper/current.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import { type ConsoleLevel, listenToConsole } from "./console-patch.js";

/** Records console calls as breadcrumbs. */
export function consoleIntegration(options?: { levels?: ConsoleLevel[] }): AmbientIntegration {
  return listenToConsole("Console", options?.levels, (scope, level, args) => {
    isolationScope(scope).addBreadcrumb(consoleBreadcrumb(level, args, scope.invocation.options), {
      level,
      input: args,
    });
  });
}
