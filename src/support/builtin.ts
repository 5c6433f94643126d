type Listener = (...args: unknown[]) => void;

export interface NodeProcess {
  version?: string;
  env?: Record<string, string | undefined>;
  getBuiltinModule?(name: string): unknown;
  on?(event: string, listener: Listener): void;
  prependListener?(event: string, listener: Listener): void;
  off?(event: string, listener: Listener): void;
  listeners?(event: string): object[];
  listenerCount?(event: string): number;
}

export function nodeProcess(): NodeProcess | undefined {
  return (globalThis as { process?: NodeProcess }).process;
}

/** A Node module, where the runtime has it. An import would stop other runtimes from loading. */
export function builtinModule<Module>(name: string): Module | undefined {
  return nodeProcess()?.getBuiltinModule?.(name) as Module | undefined;
}
