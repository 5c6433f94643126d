import { nodeProcess } from "./builtin.js";

type Runtime = { name: string; version?: string };

let runtime: Runtime | undefined;

/** Named as Sentry's own SDKs name it, since people search and alert on that. */
export function describeRuntime(): Runtime {
  // A Worker is asked for first, because touching `process` costs it milliseconds.
  runtime ??= "WebSocketPair" in globalThis ? { name: "cloudflare" } : detectOther();
  return runtime;
}

function detectOther(): Runtime {
  const [name = "", version] = (globalThis.navigator?.userAgent ?? "").toLowerCase().split(/[/ ]/);
  if (name === "deno" || name === "bun") return { name, version };
  if ("EdgeRuntime" in globalThis) return { name: "vercel-edge" };
  const nodeVersion = nodeProcess()?.version;
  return { name: nodeVersion ? "node" : "javascript", version: nodeVersion };
}
