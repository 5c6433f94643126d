import { consoleLine, severityOf } from "../../parts/event/console.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import { listenToConsole } from "./console-patch.js";

/** Reports console calls as events: an exception if an argument is an Error, else a message. */
export function captureConsoleIntegration(options?: {
  levels?: string[];
  handled?: boolean;
}): AmbientIntegration {
  return listenToConsole("CaptureConsole", options?.levels, (scope, consoleLevel, args, entry) => {
    scope.setLevel(severityOf(consoleLevel)).setExtra("arguments", args);
    scope.addEventProcessor((event) => ({ ...event, logger: "console" }));
    const error = args.find((arg) => arg instanceof Error);
    const mechanism = { type: "auto.core.capture_console", handled: options?.handled ?? true };
    if (error) scope.captureException(error, { mechanism });
    else scope.captureMessage(consoleLine(args, scope.invocation.options), undefined, entry);
  });
}
