import { remember } from "./remember.js";

/** Starts every line that Kinglet logs, so that the console integrations can skip them. */
export const LOG_PREFIX = "[kinglet]";

const warned = new Map<string, boolean>();

/** Warns once per isolate: a fault that repeats with every request must not flood the logs. */
export function warn(message: string, ...details: unknown[]): void {
  if (warned.has(message)) return;
  remember(warned, message, true);
  console.warn(LOG_PREFIX, message, ...details);
}
