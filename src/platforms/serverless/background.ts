// On a server that stays up, reports go on behind their responses. A shutdown must wait for them.

import { Invocation } from "../../kernel/invocation.js";
import type { WaitUntilContext } from "../../kernel/options.js";
import { shared } from "../../support/shared.js";
import { currentScope } from "../../wrapper/current.js";
import { isLive } from "../../wrapper/lifetime.js";
import { sendWaiting } from "./exit.js";

const background = (): Invocation =>
  shared("background", () => new Invocation(undefined, false, {}));

export function processAsKeeper(): WaitUntilContext {
  return { waitUntil: (work) => void background().awaitBeforeEnd(work.catch(() => {})) };
}

/** Outside a request, it waits for the reports of all requests too. */
export async function flush(timeoutMs?: number): Promise<boolean> {
  const { invocation } = currentScope();
  if (!isLive(invocation)) sendWaiting();
  const waited = isLive(invocation) ? [invocation] : [invocation, background()];
  return (await Promise.all(waited.map((each) => each.flush(timeoutMs)))).every(Boolean);
}
