import { existsSync, readFileSync } from "node:fs";
import { type ParseError, parse as parseJsonc, printParseErrorCode } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { messageOf } from "../errors.js";
import { decodeText } from "../files.js";
import { type Finding, fault, note, ok } from "./finding.js";

interface Environment {
  compatibility_date?: unknown;
  compatibility_flags?: unknown;
  vars?: { SENTRY_DSN?: unknown };
}

interface Configuration extends Environment {
  env?: Record<string, Environment | null>;
}

/** In Wrangler's own order. */
const NAMES = ["wrangler.json", "wrangler.jsonc", "wrangler.toml"];

const NODE_BY_DEFAULT_FROM = "2026-08-04";

export function checkWrangler(given?: string): {
  findings: Finding[];
  dsn?: string;
  path?: string;
} {
  const path = given ?? NAMES.find((name) => existsSync(name));
  if (!path) return { findings: [note("There is no Wrangler configuration here to check.")] };
  try {
    const top = readConfiguration(path);
    const findings = [
      checkFlags(path, top),
      ...Object.entries(top.env ?? {})
        .filter(([, own]) => own?.compatibility_date || own?.compatibility_flags)
        .map(([name, own]) => checkFlags(`${path} (env ${name})`, { ...top, ...own })),
    ];
    const dsn = top.vars?.SENTRY_DSN;
    return { findings, path, dsn: typeof dsn === "string" ? dsn : undefined };
  } catch (error) {
    // The rest of a TOML error quotes the file, which may hold secrets.
    const [cause] = messageOf(error).split("\n");
    return { findings: [fault(`${path} cannot be read: ${cause}`)] };
  }
}

function readConfiguration(path: string): Configuration {
  const text = decodeText(readFileSync(path), { isStrict: false });
  if (path.toLowerCase().endsWith(".toml")) return parseToml(text);
  const errors: ParseError[] = [];
  const parsed = parseJsonc(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first) {
    const line = text.slice(0, first.offset).split("\n").length;
    throw new Error(`${printParseErrorCode(first.error)} on line ${line}`);
  }
  if (!parsed || typeof parsed !== "object") throw new Error("it is no JSON object");
  return parsed;
}

function checkFlags(where: string, environment: Environment): Finding {
  const { compatibility_date: given, compatibility_flags } = environment;
  const flags: unknown[] = Array.isArray(compatibility_flags) ? compatibility_flags : [];
  const flag = flags.find((each) => /^nodejs_(?:als|compat|compat_v2)$/.test(`${each}`));
  if (flag) return ok(`${where} has the flag ${flag}.`);
  const date = given instanceof Date ? given.toISOString() : `${given ?? ""}`;
  const isByDate = /^\d{4}-/.test(date) && date >= NODE_BY_DEFAULT_FROM;
  if (isByDate && !flags.includes("no_nodejs_compat")) {
    return ok(`${where} needs no flag at its compatibility date.`);
  }
  return fault(
    `${where} gives the Worker no AsyncLocalStorage, which withSentry needs. Add "nodejs_als" or "nodejs_compat" to compatibility_flags.`,
  );
}
