// The monitor of uncaught exceptions hears no rejection that has a listener, and on Bun none at all.
// But any listener keeps a rejection from ending the process, so ours must never be the only one.

import type { NodeProcess } from "../../support/builtin.js";
import { describeRuntime } from "../../support/runtime.js";

const EVENT = "unhandledRejection";

/** Marks the listener of any copy of Kinglet, of any version. */
const OURS = Symbol.for("kinglet.rejectionListener");

export function watchRejections(
  process: Required<NodeProcess>,
  onRejection: (reason: unknown, isFatal: boolean) => void,
): void {
  const isBun = describeRuntime().name === "bun";
  const hasOthers = (): boolean => process.listeners(EVENT).some((each) => !(OURS in each));
  const listener = (reason: unknown): void => {
    const isFatal = isBun && !hasOthers();
    onRejection(reason, isFatal);
    if (!isFatal) return;
    process.off(EVENT, listener);
    Promise.reject(reason);
  };
  Object.assign(listener, { [OURS]: true });
  const listen = (): void => {
    if (!process.listeners(EVENT).includes(listener)) process.prependListener(EVENT, listener);
  };

  if (isBun || hasOthers()) listen();
  if (isBun) return;
  process.on("newListener", (event, added) => {
    if (event === EVENT && !(OURS in (added as object))) listen();
  });
  process.on("removeListener", (event) => {
    if (event === EVENT && !hasOthers()) process.off(EVENT, listener);
  });
}
