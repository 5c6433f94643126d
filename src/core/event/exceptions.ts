import { type Fields, read } from "../support/read.js";
import { parseStack } from "./stack.js";
import { isError, textOf, typeOf, unwrap } from "./thrown.js";
import type { Event, Exception, Mechanism } from "./types.js";

const MAX_EXCEPTIONS = 10;

/** What the person on call looks for first. Any other property may hold anything, so it stays home. */
const KEY_FACTS = ["code", "status", "statusCode", "retryable", "overloaded"];

/** Where an error may hold another. The first two are those of a SuppressedError. */
const LINKS = ["suppressed", "error", "cause", "message"];

interface Findings {
  values: Exception[];
  seen: unknown[];
  /** By their path from the thrown value, as in `cause.code`. Servers group by none of these. */
  facts?: Fields;
}

/** Describes any thrown value, with the errors that it links to. */
export function eventFromThrown(thrown: unknown, mechanism?: Partial<Mechanism>): Event {
  const findings: Findings = { values: [], seen: [] };
  addException(findings, unwrap(thrown), "", { type: "generic", handled: true, ...mechanism });
  // Its fields are all that tells about a thrown object which is no error.
  const isPlainObject = typeof thrown === "object" && !isError(thrown);
  return {
    exception: { values: findings.values.reverse() },
    contexts: findings.facts && { error: findings.facts },
    extra: isPlainObject ? { __serialized__: thrown } : undefined,
  };
}

function addException(
  findings: Findings,
  thrown: unknown,
  path: string,
  mechanism: Mechanism,
): void {
  const { values, seen } = findings;
  if (seen.length >= MAX_EXCEPTIONS || seen.includes(thrown)) return;
  const id = seen.length;
  seen.push(thrown);
  const stack = read(thrown, "stack");
  const message = read(thrown, "message");
  const frames =
    typeof stack === "string" ? parseStack(stack, typeof message === "string" ? message : "") : [];
  const exception: Exception = {
    type: typeOf(thrown),
    mechanism,
    value: textOf(thrown),
    stacktrace: frames.length ? { frames } : undefined,
  };
  mechanism.exception_id = id;
  values.push(exception);

  for (const key of KEY_FACTS) {
    const fact = read(thrown, key);
    if (["string", "number", "boolean"].includes(typeof fact)) noteFact(findings, path + key, fact);
  }
  const link = (source: string, linked: unknown): void =>
    addException(findings, linked, `${path}${source}.`, {
      type: "chained",
      handled: mechanism.handled,
      source,
      parent_id: id,
    });
  for (const source of LINKS) {
    const linked = read(thrown, source);
    if (isError(linked)) link(source, linked);
    // As an exception with no frames, a request id in it would split the issue.
    else if (source === "cause" && isData(linked)) noteFact(findings, path + source, linked);
  }
  const members = read(thrown, "errors");
  // Validation errors have `errors` too, but those hold plain data.
  if (exception.type === "AggregateError" || isError(read(members, 0))) {
    mechanism.is_exception_group = true;
    for (let index = 0; index < MAX_EXCEPTIONS; index++) {
      const member = read(members, index);
      if (isData(member)) link(`errors[${index}]`, member);
    }
  }

  // Such errors would all be one issue, so they take the text of what they stand for.
  if (!exception.value || exception.type === "SuppressedError") {
    exception.value = values[id + 1]?.value ?? (exception.value || keyFactOf(findings, path));
  }
}

function noteFact(findings: Findings, path: string, fact: unknown): void {
  findings.facts ??= {};
  findings.facts[path] = fact;
}

function keyFactOf({ facts }: Findings, path: string): string {
  return `${facts?.[`${path}code`] ?? facts?.[`${path}status`] ?? ""}`;
}

/** An RPC stub answers every property name with a function. */
function isData(value: unknown): boolean {
  return value !== undefined && value !== null && typeof value !== "function";
}
