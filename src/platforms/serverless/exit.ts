// Spans, logs and metrics that wait on a timer keep no process alive, and leave before it ends.

import { DEFAULT_SEND_TIMEOUT_MS } from "../../kernel/transport/post.js";
import { nodeProcess } from "../../support/builtin.js";
import { patchOnce } from "../../support/patch.js";
import { read } from "../../support/read.js";
import { shared } from "../../support/shared.js";
import { type Wait, waitWatcher } from "../../wrapper/waiting.js";
import { sendLast } from "./blocking-fetch.js";
import { hasProcess } from "./serving.js";

type WithDeno = { Deno?: { unrefTimer(timer: unknown): void } };

const waits = /* @__PURE__ */ shared("waits", () => new Set<Wait>());

export function watchWaits(): void {
  if (hasProcess()) waitWatcher.onWait ??= onWait;
}

export function sendWaiting(): void {
  for (const [, , , sendNow] of waits) sendNow();
}

function onWait(wait: Wait): void {
  const [, timer, ended] = wait;
  if (typeof timer === "number") (globalThis as WithDeno).Deno?.unrefTimer(timer);
  else timer.unref?.();
  waits.add(wait);
  ended.then(() => waits.delete(wait));
  const process = nodeProcess();
  // The application logs from its own listener of `exit`.
  if (read(process, "_exiting")) sendBlocking();
  patchOnce("exit", () => {
    // Asynchronous work makes `beforeExit` fire again, which another listener would notice.
    process?.on?.("beforeExit", () => process.listenerCount?.("beforeExit") === 1 && sendWaiting());
    process?.on?.("exit", sendBlocking);
  });
}

/** After `process.exit()` or a crash, nothing asynchronous runs any more. */
function sendBlocking(): void {
  for (const [invocation] of waits) {
    const { options } = invocation;
    const fetch =
      options.fetch ?? (sendLast(options.sendTimeoutMs ?? DEFAULT_SEND_TIMEOUT_MS) as never);
    invocation.useOptions({ ...options, fetch });
  }
  sendWaiting();
}
