/** The build puts a hash of its short property names here. */
declare const PROPERTY_LAYOUT: string;

/** Copies of Kinglet whose properties have other names cannot read each other's state. */
export function sharedKey(name: string): symbol {
  return Symbol.for(`kinglet.${PROPERTY_LAYOUT}.${name}`);
}

/**
 * State of which a process must have one, however many copies of Kinglet it has loaded. Frameworks
 * bundle each route apart, and Node loads the ES module and CommonJS forms side by side.
 */
export function shared<Value>(name: string, create: () => Value): Value {
  const key = sharedKey(name);
  const holder = globalThis as Record<symbol, Value | undefined>;
  holder[key] ??= create();
  return holder[key];
}
