// Lambda freezes once a streamed body has been read, and has no `waitUntil`. So the last read waits.

import { isResponse } from "../../support/http.js";
import { around, type Method, shadow } from "../../support/patch.js";
import type { Fields } from "../../support/read.js";

type Drain = () => Promise<unknown>;

/** The `Response` and its body stay the objects that they were. */
export function drainBeforeBodyEnds(result: unknown, drain: Drain): void {
  const body = isResponse(result) && result.body;
  if (!body) return;
  const step = (reading: Promise<{ done?: boolean }>): unknown =>
    reading.then(
      (read) => (read.done ? drain().then(() => read) : read),
      (error) => drain().then(() => Promise.reject(error)),
    );
  follow(body, "getReader", (reader) => follow(reader, "read", step));
  follow(body, Symbol.asyncIterator, (iterator) => follow(iterator, "next", step));
  follow(body, "pipeTo", (piping: Promise<void>) => piping.finally(drain));
}

/** Passes what a method of one object returns through `next`. */
function follow<Target extends object>(
  target: Target,
  name: string | symbol,
  next: (result: never) => unknown,
): Target {
  const method = (target as Fields)[name as string] as Method | undefined;
  if (method)
    shadow(
      target,
      name as string,
      around(method, (_, self, args) => next(method.apply(self, args) as never)),
    );
  return target;
}
