import { setTimeout as sleep } from "node:timers/promises";
import { print, printWarning } from "../output.js";

export interface Assembly {
  state: string;
  detail: string | null;
}

const UNDER_WAY = ["created", "assembling"];
const POLL_MS = 1000;
const LONGEST_WAIT_MS = 300_000;
/** GlitchTip and Bugsink never get further than `created`. Sentry has moved on by then. */
const LONGEST_CREATED_MS = 15_000;

/** Asks the server to put the chunks together. Asking again tells how far it is. */
export async function assemble(
  ask: () => Promise<Partial<Assembly>>,
  waits = false,
): Promise<void> {
  for (let waitedMs = 0; ; waitedMs += POLL_MS) {
    const { state = "no state", detail } = await ask();
    if (state === "ok") return;
    // Bugsink assembles at once, and then forgets the chunks.
    const isUntold = state === "not_found" && waitedMs > 0;
    if (!UNDER_WAY.includes(state) && !isUntold) {
      throw new Error(`the server did not assemble the bundle: ${detail ?? state}`);
    }
    if (!waits) return;
    if (isUntold || (state === "created" && waitedMs >= LONGEST_CREATED_MS)) {
      return printWarning(
        "the server took the bundle, but does not say whether it could assemble it",
      );
    }
    if (waitedMs >= LONGEST_WAIT_MS) {
      throw new Error(`the server has not assembled the bundle in ${LONGEST_WAIT_MS / 1000} s`);
    }
    if (!waitedMs) print("Waiting for the server to assemble the bundle...");
    await sleep(POLL_MS);
  }
}
