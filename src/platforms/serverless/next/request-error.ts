import { flatten } from "../../../kernel/scope-data.js";
import { type PlainHeaders, requestFromPlain } from "../../../parts/event/plain-request.js";
import { read } from "../../../support/read.js";
import { isAnswer, reportUnhandled } from "../../../wrapper/report.js";
import { parentScope } from "../configure.js";
import { withOrigin } from "../requests.js";
import { isLongLivedServer } from "../serving.js";
import { openSession } from "../session.js";

export interface NextRequestInfo {
  path: string;
  method: string;
  headers: PlainHeaders;
}

export interface NextErrorContext {
  routerKind?: string;
  routePath?: string;
  routeType?: string;
}

/** What the App Router's file names have and a URL has not: groups, slots and the file itself. */
const UNROUTED_SEGMENTS = /\/\([^/]*\)(?=\/|$)|\/@[^/]+|\/(?:page|route)$/g;

/** Next.js's `onRequestError` hook. Where the host may freeze, it resolves when the report has left. */
export async function captureRequestError(
  error: unknown,
  request: NextRequestInfo,
  context: NextErrorContext,
): Promise<void> {
  if (isAnswer(error)) return;
  const { path, method, headers } = { ...request };
  const { routerKind, routePath, routeType } = { ...context };
  const digest = read(error, "digest");
  const nextjs = { router_kind: routerKind, route_path: routePath, route_type: routeType, digest };
  // Next.js names the Pages Router for an edge route of the App Router too.
  const isFileName = routerKind === "App Router" || routePath?.endsWith("/route");
  const route = isFileName ? routePath?.replace(UNROUTED_SEGMENTS, "") : routePath;
  const own = { request: withOrigin(requestFromPlain(path, method, headers), "https") };
  // Next.js may tell of the error after the response has ended.
  const { scope, drain } = openSession(own, { parent: parentScope(true) });
  scope.setContext("nextjs", nextjs);
  // A name that the application has given stands.
  if (routePath && !flatten(scope.layers()).transaction) {
    scope.setTransactionName(`${method} ${route || "/"}`);
  }
  reportUnhandled(scope, error, { mechanism: "auto.function.nextjs.on_request_error" });
  const draining = drain();
  if (!isLongLivedServer()) await draining;
}
