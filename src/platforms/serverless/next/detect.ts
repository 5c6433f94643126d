import { builtinModule } from "../../../support/builtin.js";
import { read } from "../../../support/read.js";
import { describeRuntime } from "../../../support/runtime.js";

declare const process: { env: { NEXT_RUNTIME?: string } };

export function isNextServer(): boolean {
  try {
    // Spelled out, because Next.js puts the value in when it bundles this.
    return process.env.NEXT_RUNTIME === "nodejs";
  } catch {
    return false;
  }
}

/** Next.js gives a route that may be static a proxy, and reading its URL makes the route dynamic. */
export function isWatchedRequest(value: unknown): boolean {
  if (describeRuntime().name === "vercel-edge" || !read(value, "nextUrl")) return false;
  const util = builtinModule<{ types: { isProxy(value: unknown): boolean } }>("node:util");
  return util?.types.isProxy(value) ?? true;
}
