import { read } from "../../core/support/read.js";

export interface Route {
  path: string;
  handler: { length: number };
}

/** The pattern of the route that answers, among those that match a request. */
export function routeName(method: string, matched: Route[]): string | undefined {
  const route = matched.find(({ handler }) => isEndpoint(handler)) ?? matched.at(-1);
  return route && `${method} ${route.path}`;
}

/** Middleware takes `next` as well. A mounted app's handlers are wrapped, and name their original. */
function isEndpoint(handler: Route["handler"]): boolean {
  const inner = read(handler, "__COMPOSED_HANDLER") as Route["handler"] | undefined;
  return inner ? isEndpoint(inner) : handler.length < 2;
}

/** Another library's error may have a `status` too, but that one is its upstream's, not ours. */
export function isServerFault(error: unknown, responseStatus: number): boolean {
  const isHttpException = typeof read(error, "getResponse") === "function";
  if (isHttpException && Number(read(error, "status")) < 500) return false;
  return responseStatus < 400 || responseStatus >= 500;
}
