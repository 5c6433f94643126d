import { isError, textOf } from "../../kernel/event/thrown.js";
import type { Breadcrumb, SeverityLevel } from "../../kernel/event/types.js";
import { isSecretItem } from "../../privacy/fields.js";
import { FILTERED } from "../../privacy/filtered.js";
import { read } from "../../support/read.js";
import { type CopyOptions, summarize } from "./copy.js";

const MAX_ARGUMENTS = 16;
/** More than an event keeps, so that the cut which counts is the scrubbing one. */
const MAX_ARGUMENT_LENGTH = 10_000;

/** With the name before it, as in `password: %s`. */
const PLACEHOLDER = /(\b[\w.-]{1,100}[:=] ?)?%([sdifjoOc%])/g;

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

/** Makes a line of a console call's arguments. */
export function consoleLine(args: unknown[], options?: CopyOptions): string {
  return joinArguments(formatArguments(args, options), options);
}

/** Puts values in the place of `%s` and its kin, as a console does. The others stay arguments. */
export function formatArguments(args: unknown[], options?: CopyOptions): unknown[] {
  const shown = args.slice(0, MAX_ARGUMENTS);
  const [first, ...rest] = shown;
  if (typeof first !== "string" || !rest.length) return shown;
  const line = spell(first).replace(PLACEHOLDER, (all, label = "", letter) => {
    if (letter === "%") return `${label}%`;
    if (!rest.length) return all;
    const pair = [label, rest.shift()];
    // A style has no text.
    return label + (letter === "c" ? "" : spellAt(pair, 1, options, letter));
  });
  return [line, ...rest];
}

export function joinArguments(args: unknown[], options?: CopyOptions): string {
  return args.map((_, index) => spellAt(args, index, options)).join(" ");
}

function spellAt(args: unknown[], index: number, options?: CopyOptions, letter?: string): string {
  // Once they are joined, nothing would tell where the value after "password:" ends.
  if (isSecretItem(args, index, options?.allowedKeys)) return FILTERED;
  const text = spell(args[index], options);
  return letter === "i" ? text.replace(/^(-?\d+)\.\d*$/, "$1") : text;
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
