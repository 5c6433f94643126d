// Two properties can have one short name if no object can have the one where the other is read.
// Few distinct names compress much better than many.

import { ts } from "ts-morph";
import type { Program } from "./program.ts";
import { nodesIn } from "./syntax.ts";

/** The properties of an object type. */
interface Shape {
  all: Set<string>;
  required: string[];
}

/** For each of `names`, those that must not have its short name. */
export function findNeighbours(program: Program, names: Set<string>): Map<string, Set<string>> {
  const shapes = shapesIn(program).filter(({ all }) => !all.isDisjointFrom(names));
  const neighbours = new Map([...names].map((name) => [name, new Set<string>()]));
  for (const value of shapes) {
    for (const view of shapes.filter((each) => mayBeSeenAs(value, each))) {
      const together = value.all.union(view.all).intersection(names);
      for (const name of together) for (const other of together) neighbours.get(name)?.add(other);
    }
  }
  return neighbours;
}

/** More generous than the compiler, since it does not compare the properties' types. */
function mayBeSeenAs(value: Shape, view: Shape): boolean {
  return view.required.every((name) => value.all.has(name)) && !value.all.isDisjointFrom(view.all);
}

function shapesIn({ checker, modules }: Program): Shape[] {
  const types = modules
    .flatMap(nodesIn)
    .filter((node) => ts.isExpression(node) || ts.isTypeNode(node))
    .map((node) => checker.getTypeAtLocation(node))
    .flatMap((type) => (type.isUnion() ? type.types : type));
  const shapes = new Map<string, Shape>();
  for (const type of new Set(types)) {
    const properties = type.getProperties();
    const required = properties.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    const [all, own] = [properties, required].map((each) => each.map(({ name }) => name).sort());
    shapes.set(`${all} ${own}`, { all: new Set(all), required: own as string[] });
  }
  return [...shapes.values()];
}
