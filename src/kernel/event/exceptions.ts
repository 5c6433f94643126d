import { type Fields, read } from "../../support/read.js";
import type { ThrownReader } from "./reader.js";
import { isError, LINKS, textOf, typeOf, unwrap } from "./thrown.js";
import type { Event, Exception, Mechanism } from "./types.js";

const MAX_EXCEPTIONS = 10;

/** Describes any thrown value, with the errors that it links to. */
export function eventFromThrown(
  reader: ThrownReader,
  thrown: unknown,
  mechanism?: Partial<Mechanism>,
): Event {
  const values: Exception[] = [];
  const seen: unknown[] = [];
  const facts: Fields = {};

  const add = (error: unknown, path: string, own: Mechanism): void => {
    const id = seen.length;
    if (id >= MAX_EXCEPTIONS || seen.includes(error)) return;
    const exception = exceptionOf(reader, error, own);
    own.exception_id = id;
    seen.push(error);
    values.push(exception);
    reader.noteFacts?.(facts, error, path);

    const link = (linked: unknown, source: string): void =>
      add(linked, `${path}${source}.`, {
        type: "chained",
        handled: own.handled,
        source,
        parent_id: id,
      });
    LINKS.forEach((source) => {
      const linked = read(error, source);
      if (isError(linked)) link(linked, source);
    });
    const members = read(error, "errors");
    // Validation errors have `errors` too, but those hold plain data.
    if (exception.type === "AggregateError" || isError(read(members, 0))) {
      own.is_exception_group = true;
      for (let index = 0; index < MAX_EXCEPTIONS; index++) {
        const member = read(members, index);
        if (isData(member)) link(member, `errors[${index}]`);
      }
    }

    // Such errors would all be one issue, so they take the text of what they stand for.
    if (!exception.value || exception.type === "SuppressedError")
      exception.value = values[id + 1]?.value ?? (exception.value || codeOf(error));
  };

  add(unwrap(thrown), "", { type: "generic", handled: true, ...mechanism });
  return {
    exception: { values: values.reverse() },
    contexts: Object.keys(facts).length ? { error: facts } : undefined,
    // Its fields are all that tells about a thrown object which is no error.
    extra: typeof thrown === "object" && !isError(thrown) ? { __serialized__: thrown } : undefined,
  };
}

function exceptionOf(reader: ThrownReader, thrown: unknown, mechanism: Mechanism): Exception {
  const stack = read(thrown, "stack");
  const message = read(thrown, "message");
  const frames =
    typeof stack === "string"
      ? reader.parseStack(stack, typeof message === "string" ? message : "")
      : [];
  return {
    type: typeOf(thrown),
    mechanism,
    value: textOf(reader, thrown),
    stacktrace: frames.length ? { frames } : undefined,
  };
}

function codeOf(error: unknown): string {
  const code = read(error, "code") ?? read(error, "status");
  return typeof code === "string" || typeof code === "number" ? `${code}` : "";
}

/** An RPC stub answers every property name with a function. */
export function isData(value: unknown): boolean {
  return value !== undefined && value !== null && typeof value !== "function";
}
