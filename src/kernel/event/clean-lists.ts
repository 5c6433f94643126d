// A list that is scrubbed already is shared by all events that have it, and not copied for each.

import { byteLength } from "../../support/cut.js";

/** The bytes that each such list takes. Nobody may change one, or what it holds. */
export const cleanLists = new WeakMap<object, number>();

/** Takes a list of flat objects that are scrubbed already. */
export function markClean<Item extends object>(items: Item[]): Item[] {
  const json = JSON.stringify(items);
  // The round trip detaches its strings from the text that they were cut from.
  const list: Item[] = JSON.parse(json);
  cleanLists.set(list, byteLength(json));
  return list;
}
