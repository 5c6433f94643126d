import { ts } from "ts-morph";
import { type Program, resolveAlias } from "./program.ts";
import type { ShortNames } from "./short-names.ts";
import { nodesIn } from "./syntax.ts";

/** A type, and how one gets to it from outside the package. */
type Reach = [type: ts.Type, path: string];

/**
 * Throws if a shortened property can be seen from outside: in a type that an entry exports, which
 * the stored messages' types are among, or in a value that is serialized for the wire.
 */
export function checkShortNames(program: Program, entries: string[], names: ShortNames): void {
  const roots = [...exportedTypes(program, entries), ...serializedTypes(program)];
  const exposed = [...propertiesOf(program, roots)].filter(([name]) => Object.hasOwn(names, name));
  if (!exposed.length) return;
  const paths = exposed.map(([, path]) => `\n  ${path}`).join("");
  throw new Error(`These properties leave Kinglet, so their types are not @internal:${paths}`);
}

function exportedTypes(program: Program, entries: string[]): Reach[] {
  const { checker, modules } = program;
  return modules
    .filter(({ fileName }) => entries.includes(fileName))
    .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(entry) as ts.Symbol))
    .flatMap((exported): Reach[] => {
      const symbol = resolveAlias(program, exported);
      return [
        [checker.getTypeOfSymbol(symbol), exported.name],
        [checker.getDeclaredTypeOfSymbol(symbol), exported.name],
      ];
    });
}

function serializedTypes({ checker, modules }: Program): Reach[] {
  return modules.flatMap(nodesIn).flatMap((node): Reach[] => {
    const isSerializing =
      ts.isCallExpression(node) && node.expression.getText() === "JSON.stringify";
    const value = isSerializing && node.arguments[0];
    return value ? [[checker.getTypeAtLocation(value), "JSON.stringify(…)"]] : [];
  });
}

/** The path to each property that the modules declare, however deep it lies in these types. */
function propertiesOf(program: Program, roots: Reach[]): Map<string, string> {
  const { checker, modules } = program;
  const isOurs = (declaration?: ts.Node): boolean =>
    !!declaration && modules.includes(declaration.getSourceFile());
  const paths = new Map<string, string>();
  const seen = new Map(roots);
  // A map's loop also visits what is added meanwhile.
  for (const [type, path] of seen) {
    const reach = (next: ts.Type | undefined, step = ""): void => {
      if (next && !seen.has(next)) seen.set(next, path + step);
    };
    for (const part of partsOf(program, type)) reach(part);
    for (const property of type.getProperties()) {
      if (property.name.startsWith("#") || !property.declarations?.some(isOurs)) continue;
      if (!paths.has(property.name)) paths.set(property.name, `${path}.${property.name}`);
      reach(checker.getTypeOfSymbol(property), `.${property.name}`);
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isOurs(signature.declaration)) continue;
      for (const each of signature.parameters)
        reach(checker.getTypeOfSymbol(each), `(${each.name})`);
      reach(signature.getReturnType(), "()");
    }
  }
  return paths;
}

/** A union's members, a promise's or a list's contents, a record's values, a parameter's bound. */
function partsOf({ checker }: Program, type: ts.Type): (ts.Type | undefined)[] {
  if (type.isUnionOrIntersection()) return type.types;
  const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  return [
    ...(isReference ? checker.getTypeArguments(type as ts.TypeReference) : []),
    ...(type.aliasTypeArguments ?? []),
    type.getStringIndexType(),
    checker.getBaseConstraintOfType(type),
  ];
}
