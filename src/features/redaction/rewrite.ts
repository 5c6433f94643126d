import { FILTERED } from "../../privacy/filtered.js";
import type { Fields } from "../../support/read.js";

export interface Rules {
  text(text: string): string;
  isSecretKey?(key: string): boolean;
  /** For the first item of a pair, and for the `name` or `key` beside a `value`. */
  isLabel?(text: string): boolean;
  isSecretNumber?(value: number): boolean;
}

/** Sentry needs these as they are, and a version number can look like an IP address. */
const FIXED_FIELDS = ["event_id", "type", "platform", "level", "release", "dist"];

/** Returns an event or the like with the rules applied to every key and string. It must be plain JSON data. */
export function rewriteItem<Item extends object>(item: Item, rules: Rules): Item {
  const fields = Object.entries(item).map(([field, value]) => [
    field,
    FIXED_FIELDS.includes(field) ? value : rewrite(value, rules),
  ]);
  return Object.fromEntries(fields);
}

/** For the application's own data, in which any key and any number may be a secret. */
export function rewrite(value: unknown, rules: Rules): unknown {
  if (typeof value === "string") return rules.text(value);
  if (typeof value === "number" && rules.isSecretNumber?.(value)) return FILTERED;
  const isLabel = (label: unknown): unknown => typeof label === "string" && rules.isLabel?.(label);
  if (Array.isArray(value)) {
    const isPair = value.length === 2 && isLabel(value[0]);
    return value.map((item, index) => (isPair && index ? FILTERED : rewrite(item, rules)));
  }
  if (!value || typeof value !== "object") return value;
  const fields: Fields = {};
  for (const [key, child] of Object.entries(value)) {
    const isLabelled = key === "value" && isLabel((value as Fields).name ?? (value as Fields).key);
    fields[rules.text(key)] =
      isLabelled || rules.isSecretKey?.(key) ? FILTERED : rewrite(child, rules);
  }
  return fields;
}
