// An `RpcTarget` cannot be seen being made, but it can be seen leaving in a call's result.

const MAX_MEMBERS = 32;

/** The result itself, or the first members of a plain object or an array. No getter is run. */
export function findRpcTargets(result: unknown): object[] {
  if (!result || typeof result !== "object") return [];
  try {
    return candidatesIn(result).filter(isRpcTarget);
  } catch {
    // The runtime will fail on such a result itself.
    return [];
  }
}

function candidatesIn(result: object): unknown[] {
  if (Array.isArray(result)) return result.slice(0, MAX_MEMBERS);
  if (Object.getPrototypeOf(result) !== Object.prototype) return [result];
  return Object.keys(result)
    .slice(0, MAX_MEMBERS)
    .map((key) => Object.getOwnPropertyDescriptor(result, key)?.value);
}

/** By name, because importing `cloudflare:workers` would stop this entry from loading in Node. */
function isRpcTarget(value: unknown): value is object {
  const prototype = value && typeof value === "object" && Object.getPrototypeOf(value);
  return !!prototype && (prototype.constructor?.name === "RpcTarget" || isRpcTarget(prototype));
}
