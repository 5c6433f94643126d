// Spans, logs and metrics that wait on a timer keep no process alive, and leave before it ends.

import { DEFAULT_SEND_TIMEOUT_MS } from "../../kernel/transport/post.js";
import { nodeProcess } from "../../support/builtin.js";
import { patchOnce } from "../../support/patch.js";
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
  patchOnce("exit", () => {
    nodeProcess()?.on?.("beforeExit", sendWaiting);
    nodeProcess()?.on?.("exit", sendBlocking);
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
