import { nodeProcess } from "../support/builtin.js";
import type { Context } from "./types.js";

let runtime: Context | undefined;

/** Named as Sentry's own SDKs name it, since people search and alert on that. */
export function describeRuntime(): Context {
  const agent = runtime ? "" : (globalThis.navigator?.userAgent ?? "");
  // Asked first, because touching `process` costs a Worker milliseconds.
  runtime ??=
    agent === "Cloudflare-Workers" || "WebSocketPair" in globalThis
      ? { name: "cloudflare" }
      : detectOther(agent);
  return runtime;
}

function detectOther(agent: string): Context {
  const [name = "", version] = agent.toLowerCase().split(/[/ ]/);
  if (name === "deno" || name === "bun") return { name, version };
  if ("EdgeRuntime" in globalThis) return { name: "vercel-edge" };
  const nodeVersion = nodeProcess()?.version;
  return { name: nodeVersion ? "node" : "javascript", version: nodeVersion };
}
