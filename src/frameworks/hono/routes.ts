import { read } from "../../support/read.js";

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
