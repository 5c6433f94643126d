// Next.js has no hook at the start of a request, so the scope is opened in the HTTP server.

import { builtinModule } from "../../../core/support/builtin.js";
import { callApplication, markEntry } from "../../../core/support/own-frames.js";
import { read } from "../../../core/support/read.js";
import { isFirstCopyTo } from "../../../core/support/shared.js";
import { runInScope } from "../../../invocation/current.js";
import { runInvocation } from "../../../invocation/run.js";
import { requestOf } from "../requests.js";
import { keeperOf, openSession } from "../session.js";

interface NodeRequest {
  method: string;
  url?: string;
}

interface NodeResponse {
  once(event: "close", listener: () => void): void;
}

type Emit = (event: string, ...args: unknown[]) => boolean;
type HttpModule = { Server: { prototype: { emit: Emit } } };

const REQUEST_META = Symbol.for("NextInternalRequestMeta");

export function scopeNextRequests(): void {
  if (!isFirstCopyTo("scopeNextRequests")) return;
  for (const name of ["node:http", "node:https"]) {
    const prototype = builtinModule<HttpModule>(name)?.Server.prototype;
    if (prototype) prototype.emit = new Proxy(prototype.emit, { apply: markEntry(emitInScope) });
  }
}

function emitInScope(emit: Emit, server: unknown, args: unknown[]): unknown {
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
      scope.data.transaction ??= routeOf(message);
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
