// A bundler's minifier leaves properties alone, since it cannot know who else reads them.

import { ts } from "ts-morph";
import { findNeighbours } from "./neighbours.ts";
import type { Program } from "./program.ts";
import { nodesIn } from "./syntax.ts";

/** Short names by the names in the source. */
export type ShortNames = Record<string, string>;

const LETTERS = "etnrsoiaculdhpfmgvybwxkjqzETNRSOIACULDHPFMGVYBWXKJQZ";

/** A use counts for more in a layer that more bundles have. */
const WEIGHTS: [folder: RegExp, weight: number][] = [
  [/\/src\/kernel\//, 6],
  [/\/src\/(?:privacy|parts|wrapper)\/|\/cloudflare\/[\w-]+\.ts$/, 4],
];

/**
 * Gives a short name to each property that is only ever a member of a type tagged `@internal`. One
 * other use of a name, or a string that spells it, keeps that name everywhere.
 */
export function chooseShortNames(program: Program): ShortNames {
  const counts = new Map<string, number>();
  const kept = new Set<string>();
  const foreign = new Set<string>();
  for (const node of program.modules.flatMap(nodesIn)) {
    if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text);
    if (!ts.isIdentifier(node)) continue;
    const declarations = declarationsOfProperty(program, node);
    if (!declarations) continue;
    const { fileName } = node.getSourceFile();
    const weight = WEIGHTS.find(([folder]) => folder.test(fileName))?.[1] ?? 1;
    counts.set(node.text, (counts.get(node.text) ?? 0) + weight);
    if (declarations.some((each) => mayBeForeign(program, each))) foreign.add(node.text);
    if (!declarations.length || !declarations.every(isInternal)) kept.add(node.text);
  }
  const names = [...counts].filter(([name]) => !kept.has(name));
  // The commonest get the shortest.
  names.sort(([a, aCount], [b, bCount]) => bCount - aCount || (a < b ? -1 : 1));
  const neighbours = findNeighbours(program, new Set(names.map(([name]) => name)));
  const [bare, marked] = [["", "_"].flatMap(namesWith), namesWith("$")];
  const shortNames: ShortNames = {};
  for (const [name] of names) {
    const taken = [...(neighbours.get(name) ?? [])].map((other) => shortNames[other]);
    const short = foreign.has(name) ? marked.shift() : bare.find((each) => !taken.includes(each));
    if (!short) throw new Error("There are no short names left: add a prefix");
    shortNames[name] = short;
  }
  return shortNames;
}

/**
 * An interface that extends a public one may describe the application's own object, such as an
 * integration. A dollar sign, and a name that nothing else has, keep its members apart from that
 * object's keys.
 */
function mayBeForeign({ checker }: Program, { parent: owner }: ts.Declaration): boolean {
  if (!ts.isInterfaceDeclaration(owner) || !owner.heritageClauses) return false;
  const members = checker.getTypeAtLocation(owner).getProperties();
  return !members.every(({ declarations = [] }) => declarations.every(isInternal));
}

function namesWith(prefix: string): string[] {
  return [...LETTERS].map((letter) => prefix + letter);
}

/** What declares the property that an identifier names. Nothing if it names no property. */
function declarationsOfProperty(
  { checker }: Program,
  name: ts.Identifier,
): ts.Declaration[] | undefined {
  const { parent } = name;
  const memberOf = (type: ts.Type | undefined): ts.Declaration[] => {
    const alternatives = type?.isUnion() ? type.types : type ? [type] : [];
    return alternatives.flatMap((each) => each.getProperty(name.text)?.declarations ?? []);
  };
  if (ts.isBindingElement(parent)) {
    const isKey = (parent.propertyName ?? parent.name) === name && !parent.dotDotDotToken;
    return isKey && ts.isObjectBindingPattern(parent.parent)
      ? memberOf(checker.getTypeAtLocation(parent.parent))
      : undefined;
  }
  if ((parent as ts.NamedDeclaration).name !== name) return;
  if (ts.isPropertyAccessExpression(parent))
    return checker.getSymbolAtLocation(name)?.declarations ?? [];
  if (ts.isObjectLiteralExpression(parent.parent))
    return memberOf(checker.getContextualType(parent.parent));
  return ts.isClassElement(parent) || ts.isTypeElement(parent) ? [parent] : undefined;
}

function isInternal({ parent: owner }: ts.Declaration): boolean {
  return ts.getJSDocTags(owner).some(({ tagName }) => tagName.text === "internal");
}
