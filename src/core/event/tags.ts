import { cut } from "../support/cut.js";
import type { Tags } from "./types.js";

export const MAX_TAG_LENGTH = 200;

/** Sentry discards a tag that is empty, has a line break, or has other characters in its key. */
export function conformTags(given: Tags): Tags {
  const tags: Tags = {};
  for (const [name, value] of Object.entries(given)) {
    const text = String(value ?? "")
      .replaceAll("\n", " ")
      .trim();
    if (!name || !text) continue;
    let key = name.replace(/[^\w.:-]/g, spell).slice(0, MAX_TAG_LENGTH);
    for (let n = 2; Object.hasOwn(tags, key); n++) key = `${key.slice(0, MAX_TAG_LENGTH - 8)}.${n}`;
    tags[key] = cut(text, MAX_TAG_LENGTH);
  }
  return tags;
}

/** A letter outside ASCII is spelled by its code, so that such keys stay apart. */
function spell(character: string): string {
  const code = character.charCodeAt(0);
  return code < 128 ? "_" : `_${code.toString(16)}`;
}
