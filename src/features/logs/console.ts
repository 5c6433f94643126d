import { formatArguments, joinArguments } from "../../parts/event/console.js";
import type { CopyOptions } from "../../parts/event/copy.js";
import { isSecretItem } from "../../privacy/fields.js";
import { read } from "../../support/read.js";
import type { Attributes } from "../../wrapper/signal-options.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import {
  CONSOLE_LEVELS,
  type ConsoleLevel,
  listenToConsole,
} from "../integrations/console-patch.js";
import { AttributeSet } from "../signals/attributes.js";
import { captureLog, type Template } from "./logs.js";

/** Sends console calls as logs. */
export function consoleLoggingIntegration(given?: { levels?: ConsoleLevel[] }): AmbientIntegration {
  const levels = given?.levels ?? [...CONSOLE_LEVELS, "assert"];
  return listenToConsole("ConsoleLogs", levels, (scope, consoleLevel, logged) => {
    const { invocation } = scope;
    if (!invocation.canSend()) return;
    const level =
      consoleLevel === "log" ? "info" : consoleLevel === "assert" ? "error" : consoleLevel;
    const { options } = invocation;
    const args = formatArguments(logged, options);
    captureLog(
      scope,
      level,
      joinArguments(args, options),
      attributesOf(args, options),
      templateOf(logged, args),
    );
  });
}

function templateOf([first, ...parameters]: unknown[], formatted: unknown[]): Template | undefined {
  if (typeof first !== "string") return;
  return { fixedText: first + " {}".repeat(formatted.length - 1), parameters };
}

/** The fields of each plain object among the arguments. */
function attributesOf(args: unknown[], { allowedKeys }: CopyOptions): Attributes {
  const attributes = new AttributeSet();
  args.forEach((arg, index) => {
    const Class = arg && typeof arg === "object" && read(arg, "constructor");
    const isPlain = Class === Object || Class === undefined;
    if (arg && isPlain && !isSecretItem(args, index, allowedKeys))
      attributes.setAll(arg as Attributes);
  });
  const own = Object.entries(attributes.byKey).filter(([key]) => !key.startsWith("sentry."));
  return Object.fromEntries([["sentry.origin", "auto.log.console"], ...own]);
}
