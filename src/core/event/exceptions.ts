import { type Fields, read } from "../support/read.js";
import { parseStack } from "./stack.js";
import { isError, textOf, typeOf, unwrap } from "./thrown.js";
import type { Event, Exception, Mechanism } from "./types.js";

const MAX_EXCEPTIONS = 10;

/** What the person on call looks for first. Any other property may hold anything, so it stays home. */
const KEY_FACTS = ["code", "status", "statusCode", "retryable", "overloaded"];

const FACT_TYPES = ["string", "number", "boolean"];

/** Where an error may hold another. The first two are those of a SuppressedError. */
const LINKS = ["suppressed", "error", "cause", "message"];

/** @internal */
interface Findings {
  values: Exception[];
  seen: unknown[];
  /** By their path from the thrown value, as in `cause.code`. Servers group by none of these. */
  facts?: Fields;
}

/** Describes any thrown value, with the errors that it links to. */
export function eventFromThrown(thrown: unknown, mechanism?: Partial<Mechanism>): Event {
  const findings: Findings = { values: [], seen: [] };
  const isOther = !isError(thrown);
  const root = isOther ? unwrap(thrown) : thrown;
  addException(findings, root, "", { type: "generic", handled: true, ...mechanism });
  // Its fields are all that tells about a thrown object which is no error.
  const isPlainObject = isOther && typeof thrown === "object";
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

  KEY_FACTS.forEach((key) => {
    const fact = read(thrown, key);
    if (FACT_TYPES.includes(typeof fact)) noteFact(findings, path + key, fact);
  });
  LINKS.forEach((source) => {
    const linked = read(thrown, source);
    if (isError(linked))
      addException(findings, linked, `${path}${source}.`, chained(mechanism, source));
    // As an exception with no frames, a request id in it would split the issue.
    else if (source === "cause" && isData(linked)) noteFact(findings, path + source, linked);
  });
  const members = read(thrown, "errors");
  // Validation errors have `errors` too, but those hold plain data.
  if (exception.type === "AggregateError" || isError(read(members, 0))) {
    addMembers(findings, members, path, mechanism);
  }

  // Such errors would all be one issue, so they take the text of what they stand for.
  if (!exception.value || exception.type === "SuppressedError") {
    exception.value = values[id + 1]?.value ?? (exception.value || keyFactOf(findings, path));
  }
}

function addMembers(findings: Findings, members: unknown, path: string, group: Mechanism): void {
  group.is_exception_group = true;
  for (let index = 0; index < MAX_EXCEPTIONS; index++) {
    const member = read(members, index);
    const source = `errors[${index}]`;
    if (isData(member)) addException(findings, member, `${path}${source}.`, chained(group, source));
  }
}

function chained({ handled, exception_id }: Mechanism, source: string): Mechanism {
  return { type: "chained", handled, source, parent_id: exception_id };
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
