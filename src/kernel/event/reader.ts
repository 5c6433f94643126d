import type { Fields } from "../../support/read.js";
import type { StackFrame } from "./types.js";

/**
 * How a preset reads the parts of a thrown value that may hold anything.
 * @internal
 */
export interface ThrownReader {
  /** The frames of V8's stack text, outermost caller first. Nobody may change them. */
  parseStack(stack: string, message?: string): StackFrame[];
  /** A string as it is, and any other value as a short, scrubbed line of JSON. */
  summarize(value: unknown): string;
  /** Adds to the context `error`. `path` leads from the thrown value to this one, as in `cause.`. */
  noteFacts?(facts: Fields, error: unknown, path: string): void;
}
