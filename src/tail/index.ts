export { tailHandoff } from "./handoff.js";
export type { TailItem, TailOptions } from "./types.js";
export { createTailWorker } from "./worker.js";
