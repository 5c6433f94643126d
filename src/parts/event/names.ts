import { warn } from "../../support/warn.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what Sentry refuses
const SLASH_OR_CONTROL = /[/\\\x00-\x1f\x7f]/g;

export type Names = { [Field in "release" | "environment" | "dist"]?: string };

/** @internal */
interface Rule {
  longest: number;
  forbidden: RegExp;
  reservedNames?: string[];
}

/** Sentry silently removes a name that breaks these. */
const RULES: Record<keyof Names, Rule> = {
  release: { longest: 200, forbidden: SLASH_OR_CONTROL, reservedNames: [".", "..", "latest"] },
  environment: { longest: 64, forbidden: SLASH_OR_CONTROL, reservedNames: [".", "..", "none"] },
  dist: { longest: 64, forbidden: /[^\w.-]/g },
};

/** Returns the name in a form that Sentry keeps: `feat/x` becomes `feat-x`, with a warning. */
export function repairName(names: Names, field: keyof Names): string | undefined {
  const given = `${names[field] ?? ""}`.trim();
  if (!given) return;
  const { longest, forbidden, reservedNames } = RULES[field];
  const repaired = reservedNames?.includes(given.toLowerCase())
    ? `${given}-`
    : given.replace(forbidden, "-").slice(0, longest);
  if (repaired !== given) warn(`Sentry would discard the ${field} "${given}"; using "${repaired}"`);
  return repaired;
}

export function environmentOf(names: Names): string {
  return repairName(names, "environment") ?? "production";
}
