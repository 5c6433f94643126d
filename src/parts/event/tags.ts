import { TRUNCATED } from "../../kernel/event/budget.js";
import type { Tags } from "../../kernel/event/types.js";
import { cut } from "../../support/cut.js";

export const MAX_TAG_LENGTH = 200;

const VALID_KEY = /^[\w.:-]{1,200}$/;

/** Sentry discards a tag that is empty, has a line break, or has other characters in its key. */
export function conformTags(given: Tags | undefined, isTruncated: boolean): Tags {
  const tags: Tags = isTruncated ? { ...TRUNCATED } : {};
  for (const name in given) {
    const text = String(given[name] ?? "")
      .replaceAll("\n", " ")
      .trim();
    if (!name || !text || (isTruncated && Object.hasOwn(TRUNCATED, name))) continue;
    const key = VALID_KEY.test(name) && !tags[name] ? name : repairKey(name, tags);
    tags[key] = cut(text, MAX_TAG_LENGTH);
  }
  return tags;
}

function repairKey(name: string, taken: Tags): string {
  let key = name.replace(/[^\w.:-]/g, spell).slice(0, MAX_TAG_LENGTH);
  for (let n = 2; Object.hasOwn(taken, key); n++) key = `${key.slice(0, MAX_TAG_LENGTH - 8)}.${n}`;
  return key;
}

/** A letter outside ASCII is spelled by its code, so that such keys stay apart. */
function spell(character: string): string {
  const code = character.charCodeAt(0);
  return code < 128 ? "_" : `_${code.toString(16)}`;
}
