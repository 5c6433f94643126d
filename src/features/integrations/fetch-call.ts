// Reads the arguments of a call of `fetch`.

import { ENVELOPE_CONTENT_TYPE } from "../../kernel/transport/envelope.js";
import { read } from "../../support/read.js";

export function isOwnSend([, init]: unknown[]): boolean {
  return read(read(init, "headers"), "content-type") === ENVELOPE_CONTENT_TYPE;
}

/** Nothing for arguments that `fetch` itself will refuse. */
export function describeFetch([input, init]: unknown[]):
  | { method: string; url: string }
  | undefined {
  try {
    const method = `${read(init, "method") ?? read(input, "method") ?? "GET"}`.toUpperCase();
    return { method, url: `${read(input, "url") ?? input}` };
  } catch {
    return undefined;
  }
}
