import { nodeProcess } from "../support/builtin.js";
import type { Context } from "./types.js";

const CLOUDFLARE = { name: "cloudflare" };

let runtime: Context | undefined;

/** Named as Sentry's own SDKs name it, since people search and alert on that. */
export function describeRuntime(): Context {
  runtime ??= "WebSocketPair" in globalThis ? CLOUDFLARE : detectByAgent();
  return runtime;
}

function detectByAgent(): Context {
  const agent = globalThis.navigator?.userAgent ?? "";
  // Asked before `process`, because touching that costs a Worker milliseconds.
  if (agent === "Cloudflare-Workers") return CLOUDFLARE;
  const [name = "", version] = agent.toLowerCase().split(/[/ ]/);
  if (name === "deno" || name === "bun") return { name, version };
  if ("EdgeRuntime" in globalThis) return { name: "vercel-edge" };
  const nodeVersion = nodeProcess()?.version;
  return { name: nodeVersion ? "node" : "javascript", version: nodeVersion };
}
