// A named constant is for the reader. In a bundle its name costs bytes, and a pattern at the top of
// a module is parsed when the isolate starts, whether it is ever run or not.

import MagicString from "magic-string";
import { ts } from "ts-morph";
import { type Program, resolveAlias } from "./program.ts";
import { nodesIn } from "./syntax.ts";

/** The text that takes the place of each identifier. */
export type Inlined = Map<ts.Identifier, string>;

/** Finds each number, and each other literal that only one place reads. */
export function findInlined(program: Program): Inlined {
  const usesOf = new Map<ts.Expression, ts.Identifier[]>();
  for (const name of program.modules.flatMap(nodesIn).filter(isRead)) {
    const value = constantOf(program, name);
    if (value) usesOf.set(value, [...(usesOf.get(value) ?? []), name]);
  }
  const inlined: Inlined = new Map();
  for (const [value, uses] of usesOf) {
    const isOnlyUse = uses.length === 1 && isLiteral(value) && !keepsState(value, uses);
    const text = numberOf(program, value) ?? (isOnlyUse ? value.getText() : undefined);
    if (text) for (const use of uses) inlined.set(use, `(${text})`);
  }
  return inlined;
}

export function inlineConstants(module: ts.SourceFile, inlined: Inlined): MagicString {
  const output = new MagicString(module.text);
  for (const name of nodesIn(module).filter(ts.isIdentifier)) {
    const text = inlined.get(name);
    if (text) output.overwrite(name.getStart(), name.end, text);
  }
  return output;
}

/** Not in a type, an import, an export or a shorthand property, and not what is being declared. */
function isRead(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { name, propertyName } = node.parent as ts.ImportSpecifier;
  return name !== node && propertyName !== node && !ts.findAncestor(node, ts.isTypeNode);
}

/** The initializer of the module's constant that an identifier names. */
function constantOf(program: Program, name: ts.Identifier): ts.Expression | undefined {
  const symbol = program.checker.getSymbolAtLocation(name);
  const declaration = symbol && resolveAlias(program, symbol).valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration)) return;
  const { parent: list } = declaration;
  const isConstant = list.flags & ts.NodeFlags.Const && ts.isSourceFile(list.parent.parent);
  return isConstant ? declaration.initializer : undefined;
}

/** Arithmetic on numbers and on constants that hold them, with those written out. */
function numberOf(program: Program, value: ts.Expression): string | undefined {
  if (ts.isNumericLiteral(value) || value.getText() === "Infinity") return value.getText();
  if (ts.isIdentifier(value)) {
    const other = constantOf(program, value);
    return other && numberOf(program, other);
  }
  if (!ts.isBinaryExpression(value)) return;
  const [left, right] = [numberOf(program, value.left), numberOf(program, value.right)];
  return left && right && `(${left})${value.operatorToken.getText()}(${right})`;
}

/** An empty list or object is there to be filled. */
function isLiteral(value: ts.Node): boolean {
  if (ts.isPropertyAssignment(value))
    return !ts.isComputedPropertyName(value.name) && isLiteral(value.initializer);
  const members = ts.isArrayLiteralExpression(value)
    ? value.elements
    : ts.isObjectLiteralExpression(value)
      ? value.properties
      : undefined;
  return members ? members.length > 0 && members.every(isLiteral) : ts.isLiteralExpression(value);
}

/** A global or sticky pattern goes on from its last match. */
function keepsState(value: ts.Expression, uses: ts.Identifier[]): boolean {
  const isReceiver = uses.some(({ parent }) => ts.isPropertyAccessExpression(parent));
  return ts.isRegularExpressionLiteral(value) && /[gy][a-z]*$/.test(value.text) && isReceiver;
}
