import type { Invocation } from "../kernel/invocation.js";

/** A settled promise is plain data, which requests may share. */
const NEXT_TICK = /* @__PURE__ */ Promise.resolve();

/** Call before the options callback, so that what the callback itself captures waits for it. */
export function expectOptions(invocation: Invocation): void {
  invocation.useOptions(invocation.options, NEXT_TICK);
}
