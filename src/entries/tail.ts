export { tailHandoff } from "../platforms/cloudflare/tail/handoff.js";
export type { TailItem, TailOptions } from "../platforms/cloudflare/tail/types.js";
export { createTailWorker } from "../platforms/cloudflare/tail/worker.js";
