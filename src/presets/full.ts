// The preset of `kinglet`, `kinglet/cloudflare` and every other entry but the tiny ones.

import type { Client } from "../kernel/api.js";
import { openClient } from "../kernel/client.js";
import type { Preset } from "../kernel/invocation.js";
import { checkOptions } from "../parts/check-options.js";
import { summarize } from "../parts/event/copy.js";
import { noteFacts } from "../parts/event/facts.js";
import { finishEvent, hooksOf, onCapture, prepareEvent } from "../parts/event/prepare.js";
import { sanitizeEvent } from "../parts/event/sanitize.js";
import { keepBreadcrumb } from "../parts/event/snapshot.js";
import { parseStack } from "../parts/event/stack.js";
import type { ClientOptions } from "../parts/options.js";
import { onOutcome } from "../parts/transport/client-reports.js";
import { send } from "../parts/transport/send.js";

export const FULL: Preset = {
  checkOptions,
  keepBreadcrumb,
  onCapture,
  parseStack,
  summarize,
  noteFacts,
  prepareEvent,
  hooksOf,
  sanitize: sanitizeEvent,
  finishEvent,
  send,
  onOutcome,
};

/** Creates a client. It does no I/O, so it is safe at module scope. */
export function createClient(options?: ClientOptions): Client {
  return openClient(FULL, options);
}
