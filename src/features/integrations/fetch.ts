import { withAllowedQuery } from "../../core/event/collection.js";
import type { Breadcrumb } from "../../core/event/types.js";
import { markEntry } from "../../core/support/own-frames.js";
import { isFirstCopyTo } from "../../core/support/shared.js";
import { findScope, isolationScope } from "../../invocation/current.js";
import type { AmbientIntegration } from "../../invocation/types.js";
import { describeFetch, isOwnSend } from "./fetch-call.js";
import { notifyListeners } from "./listeners.js";

interface FetchListener extends AmbientIntegration {
  recordsFetch: true;
}

/** Records each call of the global `fetch` as a breadcrumb. It adds no header to the request. */
export function fetchIntegration(): AmbientIntegration {
  if (isFirstCopyTo("recordFetch"))
    globalThis.fetch = new Proxy(globalThis.fetch, { apply: markEntry(recordedFetch) });
  const listener: FetchListener = { name: "Fetch", ambient: true, recordsFetch: true };
  return listener;
}

function recordedFetch(original: typeof fetch, self: unknown, args: unknown[]): Promise<Response> {
  const sending: Promise<Response> = Reflect.apply(original, self, args);
  const scope = findScope();
  if (!scope || isOwnSend(args)) return sending;

  const record = (level: Breadcrumb["level"], status_code?: number): void =>
    notifyListeners<FetchListener>(
      "recordsFetch",
      () => {
        const { method, url = "" } = describeFetch(args) ?? {};
        const data = { method, url: withAllowedQuery(url, scope.invocation.options), status_code };
        isolationScope(scope).addBreadcrumb({ type: "http", category: "fetch", level, data });
      },
      scope,
    );
  return sending.then(
    (response) => {
      record(
        response.status >= 500 ? "error" : response.status >= 400 ? "warning" : "info",
        response.status,
      );
      return response;
    },
    (error) => {
      record("error");
      throw error;
    },
  );
}
