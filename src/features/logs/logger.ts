import { spell } from "../../parts/event/console.js";
import { read } from "../../support/read.js";
import type { Attributes, LogSeverityLevel } from "../../wrapper/signal-options.js";
import { recordingScope } from "../signals/record.js";
import { captureLog, type Template } from "./logs.js";

/** A message that remembers its template. The fields have the names that Sentry's SDKs give them. */
export type ParameterizedString = string & {
  __sentry_template_string__?: string;
  __sentry_template_values__?: unknown[];
};

export type LogMethod = (
  message: ParameterizedString,
  attributes?: Attributes,
  options?: { scope?: object },
) => void;

export type Logger = Record<LogSeverityLevel, LogMethod> & {
  /** A tag for a template literal, whose values Sentry then keeps as attributes. */
  fmt(strings: TemplateStringsArray, ...values: unknown[]): ParameterizedString;
};

/** Structured logs. They leave with their invocation. */
export const logger: Logger = {
  trace(...args) {
    log("trace", ...args);
  },
  debug(...args) {
    log("debug", ...args);
  },
  info(...args) {
    log("info", ...args);
  },
  warn(...args) {
    log("warn", ...args);
  },
  error(...args) {
    log("error", ...args);
  },
  fatal(...args) {
    log("fatal", ...args);
  },
  fmt: parameterize,
};

function log(
  level: LogSeverityLevel,
  message: ParameterizedString,
  attributes?: Attributes,
  options?: { scope?: object },
): void {
  const scope = recordingScope(options?.scope);
  if (!scope) return;
  const template = typeof message === "object" ? templateOf(message) : undefined;
  captureLog(scope, level, template ? `${message}` : spell(message), attributes, template);
}

function templateOf(message: unknown): Template | undefined {
  const text = read(message, "__sentry_template_string__");
  const parameters = read(message, "__sentry_template_values__");
  return typeof text === "string" && Array.isArray(parameters)
    ? { fixedText: text, parameters }
    : undefined;
}

export function parameterize(
  strings: TemplateStringsArray,
  ...values: unknown[]
): ParameterizedString {
  const text = strings.reduce((start, fixed, index) => start + spell(values[index - 1]) + fixed);
  return Object.assign(text, {
    __sentry_template_string__: strings.map((fixed) => fixed.replaceAll("%", "%%")).join("%s"),
    __sentry_template_values__: values,
  });
}
