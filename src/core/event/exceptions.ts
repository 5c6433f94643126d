import { read } from "../support/read.js";
import { summarize } from "./copy.js";
import { parseStack } from "./stack.js";
import type { Event, Exception, Mechanism } from "./types.js";

const MAX_EXCEPTIONS = 10;

/** Describes any thrown value, with its causes and the members of any AggregateError. */
export function eventFromThrown(thrown: unknown, mechanism?: Partial<Mechanism>): Event {
  const values: Exception[] = [];
  addException(values, [], thrown, { type: "generic", handled: true, ...mechanism });
  // Its fields are all that tells about a thrown object which is no error.
  const isPlainObject = values[0]?.mechanism?.synthetic && typeof thrown === "object";
  return {
    exception: { values: values.reverse() },
    extra: isPlainObject ? { __serialized__: thrown } : undefined,
  };
}

function addException(
  values: Exception[],
  seen: unknown[],
  thrown: unknown,
  mechanism: Mechanism,
): void {
  if (seen.length >= MAX_EXCEPTIONS || seen.includes(thrown)) return;
  const id = seen.length;
  seen.push(thrown);
  const name = read(thrown, "name");
  const message = read(thrown, "message");
  const stack = read(thrown, "stack");
  const members = read(thrown, "errors");
  const cause = read(thrown, "cause");

  const hasStack = typeof stack === "string";
  const value = typeof message === "string" ? message : summarize(thrown);
  const frames = hasStack ? parseStack(stack, value) : [];
  // Validation errors have `errors` too, but those hold plain data.
  const isGroup = name === "AggregateError" || typeof read(read(members, 0), "stack") === "string";
  mechanism.exception_id = id;
  if (!hasStack) mechanism.synthetic = true;
  if (isGroup) mechanism.is_exception_group = true;
  values.push({
    type: typeof name === "string" && name ? name : "Error",
    mechanism,
    value,
    stacktrace: frames.length ? { frames } : undefined,
  });

  const links: [source: string, linked: unknown][] = [["cause", cause]];
  for (let index = 0; isGroup && index < MAX_EXCEPTIONS; index++) {
    links.push([`errors[${index}]`, read(members, index)]);
  }
  for (const [source, linked] of links) {
    // An RPC stub answers every property name with a function.
    if (linked === undefined || typeof linked === "function") continue;
    const { handled } = mechanism;
    addException(values, seen, linked, { type: "chained", handled, source, parent_id: id });
  }
}
