// A source map does not say which function a position is in, so the original source is parsed.

import { parse } from "@babel/parser";

interface Position {
  line: number;
  column: number;
}

interface Node {
  type: string;
  loc: { start: Position; end: Position };
  [field: string]: unknown;
}

const FUNCTION = /Function(?:Declaration|Expression)$|^(?:Object|Class|ClassPrivate)Method$/;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const LARGEST_SOURCE = 1_000_000;

/** `?` for an anonymous function or none, and nothing where the source cannot be parsed. */
export function functionNameAt(file: string, source: string, at: Position): string | undefined {
  if (!SCRIPT.test(file) || source.length > LARGEST_SOURCE) return;
  try {
    const { program } = parse(source, {
      sourceType: "unambiguous",
      errorRecovery: true,
      plugins: /ts$/.test(file)
        ? ["typescript", "decorators"]
        : ["typescript", "decorators", "jsx"],
    });
    return nameWithin(program as unknown as Node, at) ?? "?";
  } catch {
    return undefined;
  }
}

function nameWithin(parent: Node, at: Position): string | undefined {
  const node = (Object.values(parent).flat() as (Node | null)[]).find(
    (child) => child?.loc && !isBefore(at, child.loc.start) && isBefore(at, child.loc.end),
  );
  if (!node) return;
  const inner = nameWithin(node, at);
  if (inner || !FUNCTION.test(node.type)) return inner;
  // One without a name takes that of the variable or the property that holds it.
  const isHeld = !FUNCTION.test(parent.type);
  return nameOf(node.id ?? node.key ?? (isHeld && (parent.id ?? parent.key ?? parent.left))) ?? "?";
}

function nameOf(given: unknown): string | undefined {
  if (!given) return;
  const { name, value, property, id } = given as Node;
  const own = name ?? value;
  return typeof own === "string" ? own : nameOf(property ?? id);
}

function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.column < b.column);
}
