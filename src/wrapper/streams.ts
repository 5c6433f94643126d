// A streamed body is a part of its invocation. The only way to follow one and still return the
// application's own Response is to bind the stream's source when the stream is made.

import type { Scope } from "../kernel/scope.js";
import { isResponse } from "../support/http.js";
import { observe } from "../support/observe.js";
import { callApplication } from "../support/own-frames.js";
import { around, type Method, patch, patchConstructor, shadow } from "../support/patch.js";
import { type Fields, read } from "../support/read.js";
import { describeRuntime } from "../support/runtime.js";
import { runInScope, runningScope } from "./current.js";

/** Holds what the source threw or gave to `controller.error`, if it failed. */
export type Ending = [error?: unknown];
type AsyncSource = { [Symbol.asyncIterator](): Fields };
type End = (ending: Ending) => void;

/** These are supplied where a source lacks them, since they tell that its stream has ended. */
const LAST_CALLBACKS = ["cancel", "flush"];

let endings: WeakMap<object, Promise<Ending> | undefined> | undefined;
let isWatching = false;

/** Also keeps the scope in a source's callbacks, which workerd calls with no async context. */
export function watchStreams(): void {
  if (isWatching) return;
  isWatching = true;
  patchConstructor("ReadableStream", createWatched);
  patchConstructor("TransformStream", createWatched);
  patch(ReadableStream, "from", (from, self, [source]) =>
    from.call(self, bindIterable(source as AsyncSource)),
  );
  patch(ReadableStream.prototype, "pipeThrough", (pipeThrough, stream: object, args) => {
    const piped = Reflect.apply(pipeThrough, stream, args) as object;
    const [upstream, own] = [endings?.get(stream), endings?.get(piped)];
    // A source that throws ends the pipe. One that closes leaves the last word to the transform.
    endings?.set(
      piped,
      upstream && own
        ? Promise.race([own, upstream.then((ending) => (ending.length ? ending : own))])
        : (own ?? upstream),
    );
    return piped;
  });
}

/** Nothing for a body that no JavaScript of this invocation produces. */
export function endingOf(response: unknown): Promise<Ending> | undefined {
  return endings && isResponse(response) ? endings.get(response.body as object) : undefined;
}

function createWatched(args: unknown[], create: (args: unknown[]) => object): object {
  const scope = runningScope();
  const [source = {}, ...rest] = args;
  if (!scope || !source || typeof source !== "object" || isHostsOwn(source as Fields))
    return create(args);
  let end: End = () => {};
  const ending = new Promise<Ending>((resolve) => {
    end = resolve;
  });
  const stream = create([bindSource(source as Fields, scope, end), ...rest]);
  endings ??= new WeakMap();
  endings.set(read(stream, "readable") ?? stream, ending);
  return stream;
}

/** A generator goes on in the context of whoever asks for its next value. */
function bindIterable(source: AsyncSource): unknown {
  const scope = runningScope();
  if (!scope || !source?.[Symbol.asyncIterator]) return source;
  return {
    [Symbol.asyncIterator]: () => bindSource(source[Symbol.asyncIterator](), scope, () => {}),
  };
}

/** Node makes a byte stream for every body, even for a string, and that is no work to wait for. */
function isHostsOwn(source: Fields): boolean {
  return describeRuntime().name !== "cloudflare" && source.type === "bytes";
}

function bindSource(source: Fields, scope: Scope, end: End): Fields {
  const bind = (key: string, callback?: Method): Method => {
    const onEnd = (hasFailed: boolean, error: unknown): void => {
      if (hasFailed) end([error]);
      else if (LAST_CALLBACKS.includes(key)) end([]);
    };
    return (...args) => {
      if (key === "start") watchController(args[0] as Fields, end);
      const work = (): unknown => callback && callApplication(callback, source, args);
      return runInScope(scope, () => observe(work, onEnd));
    };
  };
  // The target is a blank, because a proxy may not answer differently for a frozen one.
  return new Proxy(
    {},
    {
      get(_, key: string) {
        const value = source[key];
        const isSupplied = value === undefined && (key === "start" || LAST_CALLBACKS.includes(key));
        return isSupplied || typeof value === "function" ? bind(key, value as Method) : value;
      },
    },
  );
}

function watchController(controller: Fields, end: End): void {
  for (const name of ["close", "error", "terminate"]) {
    const method = controller[name] as Method | undefined;
    if (!method) continue;
    const watched = around(method, (_, self, args) => {
      end(name === "error" ? [args[0]] : []);
      return method.apply(self, args);
    });
    shadow(controller, name, watched);
  }
}
