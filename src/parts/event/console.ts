import { isError, textOf } from "../../kernel/event/thrown.js";
import type { Breadcrumb, SeverityLevel } from "../../kernel/event/types.js";
import { isSecretItem } from "../../privacy/fields.js";
import { FILTERED } from "../../privacy/filtered.js";
import { read } from "../../support/read.js";
import { type CopyOptions, summarize } from "./copy.js";

const MAX_ARGUMENTS = 16;
/** More than an event keeps, so that the cut which counts is the scrubbing one. */
const MAX_ARGUMENT_LENGTH = 10_000;

const SEVERITIES: Record<string, SeverityLevel | undefined> = {
  debug: "debug",
  trace: "debug",
  warn: "warning",
  error: "error",
  assert: "error",
};

export function severityOf(consoleLevel: string): SeverityLevel {
  return SEVERITIES[consoleLevel] ?? "info";
}

/** A value as it stands in a line of text. */
export function spell(value: unknown, options?: CopyOptions): string {
  const text = isError(value)
    ? `${summarize(read(value, "name"))}: ${textOf({ summarize }, value)}`
    : summarize(value, options);
  return text.slice(0, MAX_ARGUMENT_LENGTH);
}

/** Joins a console call's arguments into a line. */
export function consoleLine(args: unknown[], options?: CopyOptions): string {
  const shown = args.slice(0, MAX_ARGUMENTS);
  return shown
    .map((arg, index) => {
      // Once they are joined, nothing would tell where the value after "password:" ends.
      if (isSecretItem(shown, index, options?.allowedKeys)) return FILTERED;
      return spell(arg, options);
    })
    .join(" ");
}

export function consoleBreadcrumb(
  consoleLevel: string,
  args: unknown[],
  options?: CopyOptions,
): Breadcrumb {
  return {
    category: "console",
    level: severityOf(consoleLevel),
    message: consoleLine(args, options),
  };
}
