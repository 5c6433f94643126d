// AsyncLocalStorage on these hosts, and where a scope must not follow it.

import { builtinModule } from "../../support/builtin.js";
import { type Around, around, type Method, patch, patchOnce } from "../../support/patch.js";
import { shared } from "../../support/shared.js";
import { warn } from "../../support/warn.js";
import {
  provideStorage,
  runInScope,
  runningScope,
  type ScopeStorage,
} from "../../wrapper/current.js";
import { bridgeSandbox, type StorageClass } from "./next/sandbox.js";
import { hasProcess } from "./serving.js";

type AsyncHooks = { AsyncLocalStorage?: StorageClass };
type ServerModule = { Server: { prototype: object } };

const entered = /* @__PURE__ */ shared("entered", () => ({ count: 0 }));

/** Vercel's Edge runtime has it as a global and no module; the others have it the other way round. */
export function prepareStorage(): void {
  const Global = (globalThis as AsyncHooks).AsyncLocalStorage;
  const Storage = Global ?? builtinModule<AsyncHooks>("node:async_hooks")?.AsyncLocalStorage;
  const bridged = Global && bridgeSandbox(Global);
  if (Storage) provideStorage(() => counting(bridged ?? new Storage()));
  else warn("No AsyncLocalStorage here: what setTag and its kin set in a handler is not kept");
}

function counting(storage: ScopeStorage): ScopeStorage {
  return {
    getStore: () => storage.getStore(),
    run(scope, work) {
      entered.count++;
      try {
        return storage.run(scope, work);
      } finally {
        entered.count--;
      }
    },
  };
}

/** Whether the running scope was entered by code that is still on the stack. */
export function isInsideCallback(): boolean {
  return entered.count > 0;
}

/** A server gives each of its requests the async context in which it began to listen. */
export function keepScopesOutOfServers(): void {
  if (!hasProcess()) return;
  patchOnce("servers", () => {
    const outsideAnyScope: Around = (listen, self, args) =>
      runInScope(undefined, () => Reflect.apply(listen, self, args));
    // Its one callback is the caller's next step, and no request.
    const keepingCallback: Around = (listen, self, args) =>
      outsideAnyScope(listen, self, args.map(inRunningScope));
    for (const name of ["node:net", "node:http"]) {
      const prototype = builtinModule<ServerModule>(name)?.Server.prototype;
      if (prototype && Object.hasOwn(prototype, "listen"))
        patch(prototype, "listen", keepingCallback);
    }
    const { Bun, Deno } = globalThis as { Bun?: object; Deno?: object };
    patch(Bun ?? Deno, "serve", outsideAnyScope);
  });
}

function inRunningScope(value: unknown): unknown {
  const scope = runningScope();
  if (typeof value !== "function" || !scope) return value;
  return around(value as Method, (callback, self, args) =>
    runInScope(scope, () => Reflect.apply(callback, self, args)),
  );
}
