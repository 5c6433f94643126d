import { createHash } from "node:crypto";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { type SourceMap, UUID } from "./source-map.js";

const ID_COMMENT = new RegExp(`^//# debugId=(${UUID})\\s*$`, "im");

/** Ours, sentry-cli's, or that of Sentry's bundler plugins. */
const ID_SNIPPET = new RegExp(`_sentryDebugIds\\[[^\\]]{1,60}\\]\\s*=\\s*["'\`](${UUID})`, "i");

const HASHBANG = /^#!.*(?:\r\n|[\n\r])/;
const SPACE_OR_COMMENT = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/y;
/** After a line break, these go on with the expression, so the string was no directive. */
const CONTINUATION = /[.,?:([`*/%<>=&|^]|!=|\+(?!\+)|-(?!-)|in(?:stanceof)?\b/y;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** Set with the shift, so that a run which was cut off between the two files is not shifted twice. */
const SHIFTED = "x_kinglet_shifted";

export function findDebugId(code: string): string | undefined {
  return (ID_SNIPPET.exec(code) ?? ID_COMMENT.exec(code))?.[1];
}

/** A version 5 style UUID that depends on the content alone. */
export function contentId(...contents: string[]): string {
  const hex = createHash("sha1").update(contents.join("\0")).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-5$3-a$4-$5");
}

/** Gives a script and its map whichever of the snippet, the comment and the field they lack. */
export function addDebugId(
  code: string,
  map: SourceMap,
): { code: string; map: SourceMap; id: string } {
  const { debug_id, ...next } = map;
  const resumedId = map[SHIFTED] ? map.debugId : undefined;
  const id = findDebugId(code) ?? resumedId ?? contentId(code, JSON.stringify(map));
  let nextCode = code;
  if (!ID_SNIPPET.test(code)) {
    const offset = endOfPrologue(code);
    const snippet = `;!function(g){try{g._sentryDebugIds=g._sentryDebugIds||{},g._sentryDebugIds[new g.Error().stack]="${id}"}catch(e){}}(globalThis);`;
    nextCode = code.slice(0, offset) + snippet + code.slice(offset);
    if (!resumedId)
      next.mappings = shiftMappings(map.mappings, code.slice(0, offset), snippet.length);
    next[SHIFTED] = true;
  }
  if (!ID_COMMENT.test(code))
    nextCode += `${nextCode.endsWith("\n") ? "" : "\n"}//# debugId=${id}\n`;
  return { code: nextCode, map: { ...next, debugId: id }, id };
}

/** Code may stand only after the hashbang and directives such as "use strict", or it voids them. */
function endOfPrologue(code: string): number {
  const endOf = (pattern: RegExp, from: number): number | undefined => {
    pattern.lastIndex = from;
    return pattern.test(code) ? pattern.lastIndex : undefined;
  };
  let end = HASHBANG.exec(code)?.[0].length ?? 0;
  for (;;) {
    const afterString = endOf(STRING, endOf(SPACE_OR_COMMENT, end) as number);
    if (!afterString) return end;
    const next = endOf(SPACE_OR_COMMENT, afterString) as number;
    const endsLine = next === code.length || LINE_BREAK.test(code.slice(afterString, next));
    if (code[next] === ";") end = next + 1;
    else if (endsLine && !endOf(CONTINUATION, next)) end = afterString;
    else return end;
  }
}

/** The snippet adds no line, so only the rest of its own line moves. */
function shiftMappings(mappings: string, codeBefore: string, width: number): string {
  const linesBefore = codeBefore.split(LINE_BREAK);
  const column = (linesBefore.at(-1) as string).length;
  const lines = decode(mappings);
  for (const segment of lines[linesBefore.length - 1] ?? []) {
    if (segment[0] >= column) segment[0] += width;
  }
  return encode(lines);
}
