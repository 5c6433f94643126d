import { consoleLine } from "../../parts/event/console.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import {
  CONSOLE_LEVELS,
  type ConsoleLevel,
  listenToConsole,
} from "../integrations/console-patch.js";
import { captureLog, type Template } from "./logs.js";

const ATTRIBUTES = { "sentry.origin": "auto.log.console" };

/** Sends console calls as logs. */
export function consoleLoggingIntegration(options?: {
  levels?: ConsoleLevel[];
}): AmbientIntegration {
  const levels = options?.levels ?? [...CONSOLE_LEVELS, "assert"];
  return listenToConsole("ConsoleLogs", levels, (scope, consoleLevel, args) => {
    const { invocation } = scope;
    if (!invocation.canSend()) return;
    const level =
      consoleLevel === "log" ? "info" : consoleLevel === "assert" ? "error" : consoleLevel;
    captureLog(scope, level, consoleLine(args, invocation.options), ATTRIBUTES, templateOf(args));
  });
}

/** A first argument with substitutions of its own is no fixed text. */
function templateOf([first, ...parameters]: unknown[]): Template | undefined {
  if (typeof first !== "string" || /%[sdifocO]/.test(first)) return;
  return { text: first + " {}".repeat(parameters.length), parameters };
}
