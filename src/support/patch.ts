// The one place that changes what Kinglet does not own. docs/cloudflare.md lists the changes.

import { shared } from "./shared.js";

export type Method = (...args: unknown[]) => unknown;

/** Runs in place of a method. */
export type Around = (original: Method, self: never, args: unknown[]) => unknown;

/** A proxy keeps the method's name, its length and what it prints as. */
export function around<Original extends object>(original: Original, apply: Around): Original {
  return new Proxy(original, { apply: apply as ProxyHandler<Original>["apply"] });
}

/** Replaces a method of a global or a prototype, if it has one. */
export function patch(owner: object | undefined, name: string, apply: Around): void {
  const original = (owner as Record<string, unknown> | undefined)?.[name];
  if (typeof original === "function") Reflect.set(owner as object, name, around(original, apply));
}

/** Replaces a global constructor, so that its instances still name it as theirs. */
export function patchConstructor(
  name: string,
  construct: (args: unknown[], create: (args: unknown[]) => object) => object,
): void {
  const Original = Reflect.get(globalThis, name);
  const Patched: unknown = new Proxy(Original, {
    construct: (_, args, target) =>
      construct(args, (given) =>
        Reflect.construct(Original, given, target === Patched ? Original : target),
      ),
  });
  Reflect.set(globalThis, name, Patched);
  Original.prototype.constructor = Patched;
}

/** Hides an inherited method behind an own one that is not enumerable. */
export function shadow(object: object, name: string, value: unknown): void {
  Reflect.defineProperty(object, name, { value, writable: true, configurable: true });
}

/** Runs `install` once in a process, however many copies of Kinglet ask. */
export function patchOnce(name: string, install: () => void): void {
  shared(`patched.${name}`, () => {
    install();
    return true;
  });
}
