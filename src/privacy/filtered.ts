// What both scrubbers have in common.

import { cut } from "../support/cut.js";

export const FILTERED = "[Filtered]";

/** How far past a cut we read, so that a secret which straddles it is still recognised. */
const OVERLAP = 256;

/** Scrubs a text and cuts it to `limit`, reading little more than that however long it is. */
export function scrubWithin(text: string, limit: number, scrub: (text: string) => string): string {
  const scrubbed = scrub(text.slice(0, limit + OVERLAP));
  if (text.length <= limit + OVERLAP) return cut(scrubbed, limit);
  // What was read may itself end in half a secret, unless it ends in a replaced one.
  const safe = scrubbed.endsWith(FILTERED) ? scrubbed : scrubbed.slice(0, -OVERLAP);
  return cut(`${safe}...`, limit);
}
