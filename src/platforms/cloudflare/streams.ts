import type { Scope } from "../../core/client/scope.js";
import { observe } from "../../core/support/observe.js";
import { callApplication } from "../../core/support/own-frames.js";
import { type Fields, read } from "../../core/support/read.js";
import { runInScope, runningScope } from "../../invocation/current.js";
import { reportEscaped } from "../../invocation/report.js";
import type { Method } from "./methods.js";
import { MECHANISM_PREFIX } from "./triggers.js";

/** Resolves if a stream's source throws. The error is boxed, since it may be a thenable. */
type Failure = Promise<[error: unknown]>;

let failures: WeakMap<object, Failure | undefined> | undefined;

/**
 * workerd calls a response body's `pull` and `cancel` with no async context. The only way to carry
 * the scope there and still return the application's own Response is to bind it to the stream's
 * source at construction.
 */
export function keepScopeInStreams(): void {
  const Original = ReadableStream;
  const Patched: typeof ReadableStream = new Proxy(Original, {
    construct(_, args, newTarget) {
      const scope = runningScope();
      const [source, ...rest] = args;
      const target = newTarget === Patched ? Original : newTarget;
      if (!scope || !source || typeof source !== "object") {
        return Reflect.construct(Original, args, target);
      }
      let bound: Fields | undefined;
      const failure: Failure = new Promise((onFailure) => {
        bound = bindSource(source, scope, onFailure);
      });
      const stream = Reflect.construct(Original, [bound, ...rest], target);
      failures ??= new WeakMap();
      failures.set(stream, failure);
      return stream;
    },
  });
  globalThis.ReadableStream = Patched;
  const { prototype } = Original;
  prototype.constructor = Patched;
  prototype.pipeThrough = new Proxy(prototype.pipeThrough, {
    apply(pipeThrough, stream, args) {
      const piped = Reflect.apply(pipeThrough, stream, args);
      failures?.set(piped, failures.get(stream));
      return piped;
    },
  });
}

/** Only a body's failure is reported: where the application reads a stream, it may catch that. */
export function watchBody(scope: Scope, response: unknown): void {
  const failure = failures?.get(read(response, "body") as object);
  failure?.then(([error]) =>
    reportEscaped(scope, error, { mechanism: `${MECHANISM_PREFIX}stream` }),
  );
}

function bindSource(source: Fields, scope: Scope, onFailure: (boxed: [unknown]) => void): Fields {
  const onEnd = (hasFailed: boolean, error: unknown): void => {
    if (hasFailed) onFailure([error]);
  };
  // The target is a blank, because a proxy may not answer differently for a frozen one.
  return new Proxy(
    {},
    {
      get(_, key: string) {
        const value = source[key];
        if (typeof value !== "function") return value;
        return (...args: unknown[]) =>
          runInScope(scope, () =>
            observe(() => callApplication(value as Method, source, args), onEnd),
          );
      },
    },
  );
}
