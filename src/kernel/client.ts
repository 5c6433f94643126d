import { Invocation, type Preset } from "./invocation.js";
import { Scope } from "./scope.js";

/** A client of its own, with no wrapper. */
export function openClient(preset: Preset, given: unknown): Scope {
  const options = preset.checkOptions(given);
  const invocation = new Invocation(preset, !!(options.context ?? options.request), options);
  return new Scope(invocation).update(options.initialScope);
}
