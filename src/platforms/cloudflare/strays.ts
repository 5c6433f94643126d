// A callback that has lost its scope can still report, where only one set of options can be meant.

import type { Allowance } from "../../core/client/allowance.js";
import type { Scope } from "../../core/client/scope.js";
import { openInvocation } from "../../invocation/open.js";
import { provideStrays } from "../../invocation/outside.js";
import type { OptionsCallback } from "../../invocation/types.js";
import { callOf, type Host, prepareRuntime } from "./call.js";

/** The options callback that all wrappers so far have in common, or `null` if they differ. */
let common: OptionsCallback<never> | null | undefined;
let latest: Host | undefined;

/** Nothing tells which request a stray belongs to, so all draw on one allowance. */
const allowance: Allowance = { spent: 0, refilledAt: 0 };

/** Call once for each wrapper of a Worker or a class, when it is made. */
export function prepareWrapper(options: OptionsCallback<never>): void {
  prepareRuntime();
  provideStrays(openStray);
  common = common === undefined || common === options ? options : null;
}

export function noteHost(host: Host): void {
  latest = host;
}

/** An earlier call's `ctx` will do: its `waitUntil` extends whichever request is running. */
function openStray(): Scope | undefined {
  if (!common || !latest) return;
  const scope = openInvocation({ ...callOf(latest, "callback"), describe: undefined });
  scope.invocation.allowance = allowance;
  return scope;
}
