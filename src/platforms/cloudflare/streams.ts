import type { Fields } from "../../core/support/read.js";
import { findScope, runInScope } from "../../invocation/current.js";

let isPatched = false;

/**
 * workerd calls a response body's `pull` and `cancel` with no async context. The only way to carry
 * the scope there and still return the application's own Response is to bind it to the stream's
 * source at construction.
 */
export function keepScopeInStreams(): void {
  if (isPatched) return;
  isPatched = true;
  const Original = ReadableStream;
  const Patched: typeof ReadableStream = new Proxy(Original, {
    construct(_, [source, ...rest], newTarget) {
      const target = newTarget === Patched ? Original : newTarget;
      return Reflect.construct(Original, [bindToScope(source), ...rest], target);
    },
  });
  globalThis.ReadableStream = Patched;
  Original.prototype.constructor = Patched;
}

function bindToScope(source?: Fields): Fields | undefined {
  const scope = findScope();
  if (!scope || !source || typeof source !== "object") return source;
  // The target is a blank, because a proxy may not answer differently for a frozen one.
  return new Proxy(
    {},
    {
      get(_, key: string) {
        const value = source[key];
        if (typeof value !== "function") return value;
        return (...args: unknown[]) => runInScope(scope, () => value.apply(source, args));
      },
    },
  );
}
