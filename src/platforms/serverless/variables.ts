import { nodeProcess } from "../../support/builtin.js";
import { read, UNREADABLE } from "../../support/read.js";

export function variable(name: string): string | undefined {
  const value = readVariable(name);
  return typeof value === "string" && value !== UNREADABLE ? value : undefined;
}

/** Deno throws on reading a variable without permission. */
export function isForbidden(name: string): boolean {
  return readVariable(name) === UNREADABLE;
}

function readVariable(name: string): unknown {
  return read(read(nodeProcess(), "env"), name);
}
