// The global `fetch` is patched once, for all the integrations that watch it.

import type { Scope } from "../../kernel/scope.js";
import { markEntry } from "../../support/own-frames.js";
import { type Method, patch, patchOnce } from "../../support/patch.js";
import { shared } from "../../support/shared.js";
import { findScope } from "../../wrapper/current.js";
import { isOwnSend } from "./fetch-call.js";

export type Send = (args: unknown[]) => unknown;
type Interceptor = (scope: Scope, args: unknown[], send: Send) => unknown;

const interceptors = /* @__PURE__ */ shared("fetch", () => new Map<string, Interceptor>());

/** `intercept` sees each call that is made in a scope, except for Kinglet's own. */
export function interceptFetch(name: string, intercept: Interceptor): void {
  interceptors.set(name, intercept);
  patchOnce("fetch", () => patch(globalThis, "fetch", markEntry(interceptedFetch)));
}

function interceptedFetch(original: Method, self: unknown, args: unknown[]): unknown {
  const scope = findScope();
  let send: Send = (given) => Reflect.apply(original, self, given);
  if (!scope || isOwnSend(args)) return send(args);
  for (const intercept of interceptors.values()) {
    const next = send;
    send = (given) => intercept(scope, given, next);
  }
  return send(args);
}
