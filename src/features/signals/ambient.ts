import { isolationScope } from "../../wrapper/current.js";
import type { Attributes } from "../../wrapper/signal-options.js";

/** Adds an attribute to the invocation's spans, logs and metrics. It may be `{ value, unit }`. */
export function setAttribute(key: string, value: unknown): void {
  isolationScope().setAttribute(key, value);
}

export function setAttributes(attributes: Attributes): void {
  isolationScope().setAttributes(attributes);
}
