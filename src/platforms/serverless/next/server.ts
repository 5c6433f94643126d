// Next.js has no hook at the start of a request, so the scope is opened in the HTTP server.

import { builtinModule } from "../../../support/builtin.js";
import { callApplication, markEntry } from "../../../support/own-frames.js";
import { type Method, patch, patchOnce } from "../../../support/patch.js";
import { read } from "../../../support/read.js";
import { runInScope } from "../../../wrapper/current.js";
import { offerRoute } from "../../../wrapper/route.js";
import { runInvocation } from "../../../wrapper/run.js";
import { requestOf } from "../requests.js";
import { keeperOf, openSession } from "../session.js";

interface NodeRequest {
  method: string;
  url?: string;
}

interface NodeResponse {
  once(event: "close", listener: () => void): void;
}

type HttpModule = { Server: { prototype: object } };

const REQUEST_META = Symbol.for("NextInternalRequestMeta");

export function scopeNextRequests(): void {
  patchOnce("nextRequests", () => {
    for (const name of ["node:http", "node:https"])
      patch(builtinModule<HttpModule>(name)?.Server.prototype, "emit", markEntry(emitInScope));
  });
}

function emitInScope(emit: Method, server: unknown, args: unknown[]): unknown {
  const [event, message, response] = args as [string, NodeRequest, NodeResponse];
  if (event !== "request" || message.url?.startsWith("/_next/static/")) {
    return Reflect.apply(emit, server, args);
  }
  const request = requestOf(message);
  const own = { request, context: keeperOf([], request) };
  const { scope } = openSession(own, {
    describe: () => ({ transaction: routeOf(message) }),
  });
  const answered = new Promise((resolve) => {
    response.once("close", () => {
      offerRoute(scope, routeOf(message));
      resolve(response);
    });
  });
  runInvocation(scope, () => answered);
  return runInScope(scope, () => callApplication(emit, server, args));
}

/** Known once Next.js has matched the request. */
function routeOf(message: NodeRequest): string | undefined {
  const match = read(Reflect.get(message, REQUEST_META), "match");
  const route = read(read(match, "definition"), "pathname");
  return typeof route === "string" ? `${message.method} ${route}` : undefined;
}
