import type { StartSpanOptions } from "../../../features/tracing/api.js";

const MAX_QUERY_LENGTH = 4096;

/** One that a cut has left open runs to the end. */
const STRING = "[xX]?'(?:[^']|'')*(?:'|$)";
const COMMENT = String.raw`--.*|/\*[\s\S]*?(?:\*/|$)`;
const IDENTIFIER = String.raw`"(?:[^"]|"")*(?:"|$)|\x60[^\x60]*\x60|\[[^\]]*\]|[?$:@]?[A-Za-z_][\w$]*|\?\d*`;
const NUMBER = String.raw`\.?\d[\w.]*(?:(?<=[eE])[+-]\d+)?`;
const TOKEN = /* @__PURE__ */ new RegExp(`(${COMMENT})|(${STRING}|${NUMBER})|${IDENTIFIER}`, "g");

/** Where SQLite takes a word in double quotes for a string, if no column has that name. */
const BEFORE_VALUE = /(?:[=<>]|\b(?:like|glob|then|else))\s*$/i;
const LIST_OF_VALUES = /^(?:values|in)$/i;
const AFTER_VALUES = /^(?:select|from|where|on|returning|and|or|order|group|set)$/i;

/** Replaces each literal with `?`, and leaves comments out. */
export function withoutLiterals(sql: string): string {
  const text = sql.slice(0, MAX_QUERY_LENGTH);
  let isInValues = false;
  const replaced = text.replace(TOKEN, (token, comment, literal, position) => {
    if (comment) return "";
    if (literal) return "?";
    if (token[0] !== '"') {
      isInValues = LIST_OF_VALUES.test(token) || (isInValues && !AFTER_VALUES.test(token));
      return token;
    }
    const isQualified = text[position - 1] === "." || text[position + token.length] === ".";
    const isValue =
      isInValues || BEFORE_VALUE.test(text.slice(Math.max(position - 20, 0), position));
    return isValue && !isQualified ? "?" : token;
  });
  return replaced.replace(/\s+/g, " ").trim();
}

export function describeQuery(sql: unknown, system: string, origin: string): StartSpanOptions {
  const text = withoutLiterals(typeof sql === "string" ? sql : "");
  const operation = /^\w+/.exec(text)?.[0] ?? "query";
  const table = /\b(?:from|into|update|table(?: if(?: not)? exists)?) ([^\s(),;]+)/i.exec(
    text,
  )?.[1];
  const summary = table ? `${operation} ${table}` : operation;
  return {
    name: summary,
    op: "db.query",
    attributes: {
      "sentry.origin": origin,
      "db.system.name": system,
      "db.operation.name": operation,
      "db.query.text": text,
      "db.query.summary": summary,
    },
  };
}
