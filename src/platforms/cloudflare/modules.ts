// The runtime's modules that a Worker may lack. A static import would stop such a Worker from
// loading, and the first touch of `process`, for `getBuiltinModule`, costs more than all of Kinglet.

import { builtinModule } from "../../support/builtin.js";
import { describeRuntime } from "../../support/runtime.js";

const WORKERS = "cloudflare:workers";

let workers: object | undefined;

/** The name is a variable, so that no bundler warns of the module or puts a stand-in for it. */
export function importModule<Module>(name: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

/** This test is free. */
export function hasNodeCompatibility(): boolean {
  return "process" in globalThis;
}

/** Call at start-up, in a wrapper whose invocations will ask for `workersModule`. */
export function preloadWorkersModule(): void {
  if (workers || !hasNodeCompatibility() || describeRuntime().name !== "cloudflare") return;
  importModule<object>(WORKERS).then(
    (module) => {
      workers = module;
    },
    // `workersModule` has another way to it.
    () => {},
  );
}

export function workersModule(): object | undefined {
  workers ??= builtinModule<object>(WORKERS);
  return workers;
}
