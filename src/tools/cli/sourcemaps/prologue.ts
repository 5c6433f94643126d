// Where in a script a statement may be put without changing what the script does.

const HASHBANG = /#!.*(?:\r\n|[\n\r])/y;
/** Bun reads its mark on the first line only, and runs a CommonJS bundle only if it is one function. */
const BUN_HEADER = /\/\/ @bun\b.*\r?\n/y;
const BUN_WRAPPER = /\(function\s*\([\w\s,]*\)\s*\{/y;
const SPACE_OR_COMMENT = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/y;
/** After a line break, these go on with the expression, so the string was no directive. */
const CONTINUATION = /[.,?:([`*/%<>=&|^]|!=|\+(?!\+)|-(?!-)|in(?:stanceof)?\b/y;

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** Code may stand only after the headers and directives such as "use strict", or it voids them. */
export function endOfPrologue(code: string): number {
  let end = endOfHeaders(code);
  for (;;) {
    const afterString = endOf(STRING, code, endOf(SPACE_OR_COMMENT, code, end) as number);
    if (!afterString) return end;
    const next = endOf(SPACE_OR_COMMENT, code, afterString) as number;
    const endsLine = next === code.length || LINE_BREAK.test(code.slice(afterString, next));
    if (code[next] === ";") end = next + 1;
    else if (endsLine && !endOf(CONTINUATION, code, next)) end = afterString;
    else return end;
  }
}

function endOfHeaders(code: string): number {
  const start = endOf(HASHBANG, code, 0) ?? 0;
  const end = endOf(BUN_HEADER, code, start) ?? start;
  const header = code.slice(start, end);
  if (header.includes("@bytecode")) {
    throw new Error("it is a Bun bytecode bundle, whose bytecode would no longer match it");
  }
  if (!header.includes("@bun-cjs")) return end;
  const inside = endOf(BUN_WRAPPER, code, endOf(SPACE_OR_COMMENT, code, end) as number);
  if (!inside) throw new Error("it is a Bun CommonJS bundle of an unknown shape");
  return inside;
}

function endOf(pattern: RegExp, code: string, from: number): number | undefined {
  pattern.lastIndex = from;
  return pattern.test(code) ? pattern.lastIndex : undefined;
}
