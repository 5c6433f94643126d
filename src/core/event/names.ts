import { warn } from "../support/warn.js";

// Sentry silently removes a name that is too long, has a slash, a backslash or a control
// character, or is reserved.
const RULES = {
  release: [200, /[^ -.0-[\]-~\x80-\uffff]|^(\.\.?|latest)$/gi],
  environment: [64, /[^ -.0-[\]-~\x80-\uffff]|^(\.\.?|none)$/gi],
  dist: [64, /[^\w.-]()/g],
} as const;

export type Names = { [Field in keyof typeof RULES]?: string };

/** Returns the name in a form that Sentry keeps: `feat/x` becomes `feat-x`, with a warning. */
export function repairName(names: Names, field: keyof Names): string | undefined {
  const given = `${names[field] ?? ""}`.trim();
  if (!given) return;
  const [maxLength, forbidden] = RULES[field];
  const repaired = given.replace(forbidden, "$1-").slice(0, maxLength);
  if (repaired !== given) warn(`Sentry would discard the ${field} "${given}"; using "${repaired}"`);
  return repaired;
}

export function environmentOf(names: Names): string {
  return repairName(names, "environment") ?? "production";
}
