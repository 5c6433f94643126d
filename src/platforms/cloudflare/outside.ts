// A callback that has lost its scope can still report, where only one set of options can be meant.

import { newCap } from "../../kernel/cap.js";
import { Invocation } from "../../kernel/invocation.js";
import type { Options } from "../../kernel/options.js";
import { Scope } from "../../kernel/scope.js";
import { FULL } from "../../presets/full.js";
import { baseScope, offerScopes } from "../../wrapper/outside.js";
import type { OptionsCallback } from "../../wrapper/types.js";

/** The options callback that all wrappers so far have in common, or `null` if they differ. */
let common: OptionsCallback<never> | null | undefined;
let latestOptions: Options | undefined;

/** Nothing tells which request such a call belongs to, so all draw on one cap. */
const cap = /* @__PURE__ */ newCap();

export function noteWrapper(callback: OptionsCallback<never>): void {
  offerScopes(openScope);
  common = common === undefined || common === callback ? callback : null;
}

export function noteOptions(callback: OptionsCallback<never>, options: Options): Options {
  if (callback === common) latestOptions = options;
  return options;
}

/** An earlier call's `ctx` will do: its `waitUntil` extends whichever request is running. */
function openScope(): Scope | undefined {
  if (!common || !latestOptions) return;
  const options = { ...latestOptions, request: undefined };
  const invocation = new Invocation(FULL, true, options, { cap });
  return new Scope(invocation, baseScope()).update(options.initialScope);
}
