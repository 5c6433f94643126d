import type { Scope } from "../../kernel/scope.js";
import { type Method, patch, patchOnce } from "../../support/patch.js";
import { LOG_PREFIX } from "../../support/warn.js";
import type { AmbientIntegration } from "../../wrapper/types.js";
import { notifyListeners } from "./listeners.js";

export type ConsoleLevel = "debug" | "info" | "warn" | "error" | "log" | "trace" | "assert";
export const CONSOLE_LEVELS: ConsoleLevel[] = ["debug", "info", "warn", "error", "log", "trace"];

/** `entry` is the function that the application has called. */
type OnConsole = (scope: Scope, level: ConsoleLevel, args: unknown[], entry: object) => void;

/** @internal */
interface ConsoleListener extends AmbientIntegration {
  levels: readonly string[];
  onConsole: OnConsole;
}

/** Makes an integration that hears the given console methods. The console is patched once. */
export function listenToConsole(
  name: string,
  levels: readonly string[] | undefined,
  onConsole: OnConsole,
): AmbientIntegration {
  patchOnce("console", () => [...CONSOLE_LEVELS, "assert" as const].forEach(patchLevel));
  const listener: ConsoleListener = {
    name,
    ambient: true,
    levels: levels ?? CONSOLE_LEVELS,
    onConsole,
  };
  return listener;
}

function patchLevel(level: ConsoleLevel): void {
  const apply = (original: Method, self: unknown, args: unknown[]): void => {
    const isAssertion = level === "assert";
    if (isAssertion ? !args[0] : args[0] !== LOG_PREFIX) {
      const shown = isAssertion ? assertionOf(args) : args;
      notifyListeners<ConsoleListener>("onConsole", (listener, scope) => {
        if (listener.levels.includes(level)) listener.onConsole(scope, level, shown, apply);
      });
    }
    Reflect.apply(original, self, args);
  };
  patch(console, level, apply);
}

/** A text that has placeholders must stay the first argument. */
function assertionOf([, ...args]: unknown[]): unknown[] {
  const [first, ...rest] = args;
  const isFormat = typeof first === "string" && first.includes("%");
  return isFormat ? [`Assertion failed: ${first}`, ...rest] : ["Assertion failed:", ...args];
}
