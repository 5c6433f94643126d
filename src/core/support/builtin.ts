export interface NodeProcess {
  version?: string;
  env?: Record<string, string | undefined>;
  getBuiltinModule?(name: string): unknown;
}

export function nodeProcess(): NodeProcess | undefined {
  return (globalThis as { process?: NodeProcess }).process;
}

/** A Node module, where the runtime has it. An import would stop other runtimes from loading. */
export function builtinModule<Module>(name: string): Module | undefined {
  return nodeProcess()?.getBuiltinModule?.(name) as Module | undefined;
}
