// A bundler's minifier leaves properties alone, since it cannot know who else reads them.

import { ts } from "ts-morph";
import type { Program } from "./program.ts";
import { nodesIn } from "./syntax.ts";

/** Short names by the names in the source. */
export type ShortNames = Record<string, string>;

const LETTERS = "etnrsoiaculdhpfmgvybwxkjqzETNRSOIACULDHPFMGVYBWXKJQZ";

/** A use in the kernel counts for more, since every bundle has it. */
const KERNEL_WEIGHT = 10;

/**
 * Gives a short name to each property that is only ever a member of a type tagged `@internal`. One
 * other use of a name, or a string that spells it, keeps that name everywhere.
 */
export function chooseShortNames(program: Program): ShortNames {
  const counts = new Map<string, number>();
  const kept = new Set<string>();
  for (const node of program.modules.flatMap(nodesIn)) {
    if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text);
    if (!ts.isIdentifier(node)) continue;
    const declarations = declarationsOfProperty(program, node);
    if (!declarations) continue;
    const weight = node.getSourceFile().fileName.includes("/src/kernel/") ? KERNEL_WEIGHT : 1;
    counts.set(node.text, (counts.get(node.text) ?? 0) + weight);
    if (!declarations.length || !declarations.every(isInternal)) kept.add(node.text);
  }
  const names = [...counts].filter(([name]) => !kept.has(name));
  // The commonest get the shortest.
  names.sort(([a, aCount], [b, bCount]) => bCount - aCount || (a < b ? -1 : 1));
  return Object.fromEntries(names.map(([name], index) => [name, shortName(index)]));
}

/** The dollar sign keeps these apart from the keys of an application's own objects. */
function shortName(index: number): string {
  const first = LETTERS[index % LETTERS.length];
  return `$${first}${Math.floor(index / LETTERS.length) || ""}`;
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
