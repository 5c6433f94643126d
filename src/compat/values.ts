// The helpers of `@sentry/core` for testing and converting values.

import { isError } from "../kernel/event/thrown.js";
import { matches } from "../parts/event/filters.js";
import { isThenable as hasThen, read } from "../support/read.js";

type Pattern = string | RegExp;

const hasTag = (value: unknown, tag: string): boolean =>
  Object.prototype.toString.call(value) === `[object ${tag}]`;

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return hasTag(value, "Object");
}

export function isString(value: unknown): value is string {
  return hasTag(value, "String");
}

export function isRegExp(value: unknown): value is RegExp {
  return hasTag(value, "RegExp");
}

/** A function of its own, because one that an entry exports carries its name in every bundle. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasThen(value);
}

export function isPrimitive(
  value: unknown,
): value is string | number | boolean | bigint | symbol | null | undefined {
  return Object(value) !== value;
}

export function isMatchingPattern(text: string, pattern: Pattern, isExact = false): boolean {
  if (typeof text !== "string") return false;
  return isExact && typeof pattern === "string" ? text === pattern : matches(text, pattern);
}

export function stringMatchesSomePattern(
  text: string,
  patterns: Iterable<Pattern> = [],
  isExact = false,
): boolean {
  return [...patterns].some((pattern) => isMatchingPattern(text, pattern, isExact));
}

/** A limit of 0 means none. */
export function truncate(text: string, limit = 0): string {
  return limit && text?.length > limit ? `${text.slice(0, limit)}...` : text;
}

/** A copy that JSON can hold. It is the application's to use, so nothing in it is scrubbed. */
export function normalize<Result = unknown>(
  value: unknown,
  depth = 100,
  breadth = Infinity,
): Result {
  const copy = (given: unknown, ancestors: unknown[]): unknown => {
    if (!given || typeof given !== "object") return nameUnlessJson(given);
    if (ancestors.length >= depth) return Array.isArray(given) ? "[Array]" : "[Object]";
    if (ancestors.includes(given)) return "[Circular ~]";
    const toJSON = read(given, "toJSON");
    const shown = typeof toJSON === "function" ? toJSON.call(given) : given;
    if (isPrimitive(shown)) return shown;
    const keys = [...(isError(shown) ? ["message", "name", "stack"] : []), ...Object.keys(shown)];
    const entries = keys
      .slice(0, breadth + 1)
      .map((key, index) => [
        key,
        index < breadth ? copy(read(shown, key), [...ancestors, given]) : "[MaxProperties ~]",
      ]);
    return Object.assign(Array.isArray(shown) ? [] : {}, Object.fromEntries(entries));
  };
  return copy(value, []) as Result;
}

function nameUnlessJson(value: unknown): unknown {
  if (typeof value === "function") return `[Function: ${value.name || "<anonymous>"}]`;
  if (typeof value === "bigint") return `[BigInt: ${value}]`;
  const isUnwritable =
    typeof value === "symbol" || (typeof value === "number" && !Number.isFinite(value));
  return isUnwritable ? `[${String(value)}]` : value;
}

export function addNonEnumerableProperty(target: object, name: string, value: unknown): void {
  Reflect.defineProperty(target, name, { value, writable: true, configurable: true });
}
