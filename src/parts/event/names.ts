import { warn } from "../../support/warn.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what Sentry refuses
const SLASH_OR_CONTROL = /[/\\\x00-\x1f\x7f]/g;

/** Sentry silently removes a name that breaks these. */
const RULES = {
  release: { maxLength: 200, forbidden: SLASH_OR_CONTROL, reserved: [".", "..", "latest"] },
  environment: { maxLength: 64, forbidden: SLASH_OR_CONTROL, reserved: [".", "..", "none"] },
  dist: { maxLength: 64, forbidden: /[^\w.-]/g, reserved: [] as string[] },
};

export type Names = { [Field in keyof typeof RULES]?: string };

/** Returns the name in a form that Sentry keeps: `feat/x` becomes `feat-x`, with a warning. */
export function repairName(names: Names, field: keyof Names): string | undefined {
  const given = `${names[field] ?? ""}`.trim();
  return given ? repair(given, field) : undefined;
}

function repair(given: string, field: keyof Names): string {
  const { maxLength, forbidden, reserved } = RULES[field];
  const repaired = reserved.includes(given.toLowerCase())
    ? `${given}-`
    : given.replace(forbidden, "-").slice(0, maxLength);
  if (repaired !== given) warn(`Sentry would discard the ${field} "${given}"; using "${repaired}"`);
  return repaired;
}

export function environmentOf(names: Names): string {
  return repairName(names, "environment") ?? "production";
}
