// A self-hosted Next.js runs edge routes in a sandbox with globals of its own, and reports their
// errors from outside it. The AsyncLocalStorage class is the one thing that both sides hold.

import { sharedKey } from "../../../support/shared.js";
import type { ScopeStorage } from "../../../wrapper/current.js";

const BRIDGE = /* @__PURE__ */ sharedKey("bridge");

export interface StorageClass {
  new (): ScopeStorage;
  [bridge: symbol]: { storage: ScopeStorage; debugIds: object } | undefined;
}

/** Gives both sides one storage, and one list of debug IDs. */
export function bridgeSandbox(Storage: StorageClass): ScopeStorage {
  const bridge = Storage[BRIDGE] ?? { storage: new Storage(), debugIds: {} };
  Reflect.defineProperty(Storage, BRIDGE, { value: bridge });
  const registries = globalThis as { _sentryDebugIds?: object };
  registries._sentryDebugIds = Object.assign(bridge.debugIds, registries._sentryDebugIds);
  return bridge.storage;
}
