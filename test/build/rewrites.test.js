import { join } from "node:path";
import { expect, test } from "vitest";
import { findInlined, inlineConstants } from "../../scripts/build/constants.ts";
import { rewriteFunctions } from "../../scripts/build/functions.ts";
import { loadProgram } from "../../scripts/build/program.ts";
import { chooseShortNames } from "../../scripts/build/short-names.ts";
import { checkShortNames } from "../../scripts/build/surface.ts";
import { folderWith } from "../support/files.js";

const STATE = `
  /** @internal */
  interface State { secretly: number; twice: number }
  const state: State = { secretly: 1, twice: 2 };
  const { secretly } = state;`;

/** The names that the build would shorten in an entry with this source. It throws as the build does. */
function shortenedIn(source) {
  const entry = join(folderWith({ "entry.ts": `${STATE} ${source}; export {};` }), "entry.ts");
  const program = loadProgram([entry]);
  const names = chooseShortNames(program);
  checkShortNames(program, [entry], names);
  return Object.keys(names).sort();
}

test.for([
  ["nothing else", "", ["secretly", "twice"]],
  ["an option", "export interface Options { twice?: boolean }", ["secretly"]],
  ["a key of untyped data", "console.log({ twice: 1 })", ["secretly"]],
  ["a key of a record", "const wire: Record<string, 1> = { twice: 1 }", ["secretly"]],
  ["a read of a record", "const { twice } = {} as Record<string, 1>", ["secretly"]],
  ["a host's field", "(globalThis as { twice?: 1 }).twice", ["secretly"]],
  ["a string", 'Reflect.get(state, "twice")', ["secretly"]],
])("a name that is also %s", ([, source, expected]) => {
  expect(shortenedIn(source)).toEqual(expected);
});

test.for([
  ["never meet", "const other: Other = { third: 1 }", true],
  ["are spread into one object", "const both = { ...state, ...({} as Other) }", false],
  [
    "may be read through one view",
    "/** @internal */ interface View { twice: number; third?: number }",
    false,
  ],
  [
    "include one of a foreign object",
    "/** @internal */ interface Given extends Error { third?: 1 }",
    false,
  ],
])("properties that %s share a short name: %j", ([, source, isShared]) => {
  const code =
    `${STATE} /** @internal */ interface Other { third: number }; ${source}; export {};`.replaceAll(
      "/**",
      "\n/**",
    );
  const names = chooseShortNames(loadProgram([join(folderWith({ "entry.ts": code }), "entry.ts")]));
  expect(names.secretly).not.toBe(names.twice);
  expect([names.secretly, names.twice].includes(names.third)).toBe(isShared);
});

test.for([
  ["is returned", "export const get = async () => [state]", "get().secretly"],
  ["goes to a hook", "export interface Options { hook?(seen: State): void }", "hook(seen).twice"],
  [
    "is stored",
    "export type Queue = { send(body: { all: Record<string, State> }): void }",
    ".all.",
  ],
  ["is serialized", "JSON.stringify({ header: state })", "JSON.stringify(…).header.secretly"],
])("the build fails if an internal type %s", ([, source, path]) => {
  expect(() => shortenedIn(source)).toThrow(path);
});

test.for([
  ["a number of another module", "[KB, KB]", "[((2)*(512)), ((2)*(512))]"],
  ["a pattern with one use", 'WORD.test("a")', '(/\\w/).test("a")'],
  ["a list with one use", "NAMES.length", '(["a", "b"]).length'],
  ["no pattern with two", "[WORD, WORD]", "[WORD, WORD]"],
  ["no pattern that keeps its place", 'EACH.exec("a")', 'EACH.exec("a")'],
  ["no list that is filled", "seen.push(1)", "seen.push(1)"],
  ["no variable", "count + 1", "count + 1"],
  ["no shorthand, type or parameter", "[{ KB }, 1 as typeof HALF, (KB: 1) => KB]", undefined],
])("the build writes out %s", ([, use, expected = use]) => {
  const folder = folderWith({
    "other.ts": `export const HALF = 512, KB = 2 * HALF, WORD = /\\w/, EACH = /\\w/g;
      export const NAMES = ["a", "b"], seen: number[] = []; export let count = 0;`,
    "entry.ts": `import { count, EACH, HALF, KB, NAMES, seen, WORD } from "./other.js";\n${use}`,
  });
  const program = loadProgram([join(folder, "entry.ts"), join(folder, "other.ts")]);
  const output = `${inlineConstants(program.modules[0], findInlined(program))}`;
  expect(output.split("\n")[1]).toBe(expected);
});

const MODULE = [
  "export const early=twice(2)",
  "export function open(){return counted(1,2)+[...items()].length}function twice(n){return 2*n}",
  "function counted(){return arguments.length}function*items(){yield 1}",
  "export async function own(){return this.value}export const table={entry:()=>1,hot:()=>()=>2}",
].join(";");

test("rewritten functions work as before, and only the exported ones have names", async () => {
  const observed = {
    exported: ["function open(){return counted(1,2)+[...items()].length}"],
    hot: ["function twice(n){return 2*n}", "()=>()=>2", "()=>2"],
  };
  const code = `${rewriteFunctions(MODULE, observed)}`;
  const { early, open, own, table } = await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  );
  expect([early, open(), await own.call({ value: 5 }), table.hot()()]).toEqual([4, 3, 5, 2]);
  expect([open.name, own.name, table.entry.name]).toEqual(["open", "", ""]);
  expect(code).toContain("twice=(0,((n)=>{return 2*n}))");
  expect(code).toContain("hot:(0,(()=>(()=>2)))");
});
