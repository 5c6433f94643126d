// A streamed body is a part of its invocation. The only way to follow one and still return the
// application's own Response is to bind the stream's source when the stream is made.

import type { Scope } from "../core/client/scope.js";
import { describeRuntime } from "../core/event/runtime.js";
import { observe } from "../core/support/observe.js";
import { callApplication } from "../core/support/own-frames.js";
import { type Fields, read } from "../core/support/read.js";
import { runInScope, runningScope } from "./current.js";

/** Holds what the source threw, if it did. */
export type Ending = [error?: unknown];
type End = (ending: Ending) => void;
type Callback = (...args: unknown[]) => unknown;

/** These are supplied where a source lacks them, since they tell that its stream has ended. */
const LAST_CALLBACKS = ["cancel", "flush"];

let endings: WeakMap<object, Promise<Ending> | undefined> | undefined;
let isWatching = false;

/** Also keeps the scope in a source's callbacks, which workerd calls with no async context. */
export function watchStreams(): void {
  if (isWatching) return;
  isWatching = true;
  watchConstructor("ReadableStream");
  watchConstructor("TransformStream");
  const { prototype } = ReadableStream;
  prototype.pipeThrough = new Proxy(prototype.pipeThrough, {
    apply(pipeThrough, stream, args) {
      const piped = Reflect.apply(pipeThrough, stream, args);
      const [upstream, own] = [endings?.get(stream), endings?.get(piped)];
      // A source that throws ends the pipe. One that closes leaves the last word to the transform.
      endings?.set(
        piped,
        upstream && own
          ? Promise.race([own, upstream.then((ending) => (ending.length ? ending : own))])
          : (own ?? upstream),
      );
      return piped;
    },
  });
}

/** Nothing for a body that no JavaScript of this invocation produces. */
export function endingOf(response: unknown): Promise<Ending> | undefined {
  return endings && response instanceof Response ? endings.get(response.body as object) : undefined;
}

function watchConstructor(name: "ReadableStream" | "TransformStream"): void {
  const Original = globalThis[name] as new (...args: unknown[]) => object;
  const Patched: typeof Original = new Proxy(Original, {
    construct(_, args, newTarget) {
      const scope = runningScope();
      const [source = {}, ...rest] = args;
      const target = newTarget === Patched ? Original : newTarget;
      if (!scope || !source || typeof source !== "object" || isHostsOwn(source)) {
        return Reflect.construct(Original, args, target);
      }
      let end: End = () => {};
      const ending = new Promise<Ending>((resolve) => {
        end = resolve;
      });
      const stream = Reflect.construct(Original, [bindSource(source, scope, end), ...rest], target);
      endings ??= new WeakMap();
      endings.set(read(stream, "readable") ?? stream, ending);
      return stream;
    },
  });
  Reflect.set(globalThis, name, Patched);
  Original.prototype.constructor = Patched;
}

/** Node makes a byte stream for every body, even for a string, and that is no work to wait for. */
function isHostsOwn(source: Fields): boolean {
  return describeRuntime().name !== "cloudflare" && source.type === "bytes";
}

function bindSource(source: Fields, scope: Scope, end: End): Fields {
  const bind = (key: string, callback?: Callback): Callback => {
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
        return isSupplied || typeof value === "function" ? bind(key, value as Callback) : value;
      },
    },
  );
}

function watchController(controller: Fields, end: End): void {
  for (const name of ["close", "error", "terminate"]) {
    const original = controller[name] as Callback | undefined;
    if (!original) continue;
    const value = new Proxy(original, {
      apply(_, self, args) {
        end([]);
        return original.apply(self, args);
      },
    });
    Reflect.defineProperty(controller, name, { value, writable: true, configurable: true });
  }
}
