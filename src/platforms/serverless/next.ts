import { type PlainHeaders, requestFromPlain } from "../../core/event/plain-request.js";
import { read } from "../../core/support/read.js";
import { reportUnhandled } from "../../invocation/report.js";
import { guardPresets } from "./config.js";
import { openSession } from "./session.js";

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

/** Next.js throws these to redirect or to show an error page. */
const CONTROL_FLOW = /^NEXT_(REDIRECT|NOT_FOUND|HTTP_ERROR_FALLBACK)/;

/** Next.js's `onRequestError` hook. It resolves when the report has left. */
export async function captureRequestError(
  error: unknown,
  request: NextRequestInfo,
  context: NextErrorContext,
): Promise<void> {
  const digest = read(error, "digest");
  if (typeof digest === "string" && CONTROL_FLOW.test(digest)) return;
  const { path, method, headers } = { ...request };
  const { routerKind, routePath, routeType } = { ...context };
  const nextjs = { router_kind: routerKind, route_path: routePath, route_type: routeType, digest };
  const { scope, drain } = openSession(
    {},
    guardPresets.production.flushTimeoutMs,
    { request: requestFromPlain(path, method, headers) },
    {
      describe: () => ({
        transaction: routePath && `${method} ${routePath}`,
        contexts: { nextjs },
      }),
    },
  );
  reportUnhandled(scope, error, { mechanism: "auto.function.nextjs.on_request_error" });
  await drain();
}
