import { isError, unwrap } from "../../kernel/event/thrown.js";
import type { Integration } from "../../parts/options.js";
import { type Fields, read } from "../../support/read.js";

/** These are reported as the exception and its links already. */
const REPORTED = ["name", "message", "stack", "cause", "errors", "suppressed"];

/** Adds an error's own properties, such as `code`, as a context named after the error's type. */
export function extraErrorDataIntegration(): Integration {
  return {
    name: "ExtraErrorData",
    processEvent(event, { originalException }) {
      const error = unwrap(originalException) as object;
      const { type } = event.exception?.values?.at(-1) ?? {};
      if (!type || !isError(error)) return event;
      const data: Fields = {};
      for (const key of Object.keys(error)) {
        // In a context, `type` would choose one of Sentry's own parsers.
        if (!REPORTED.includes(key)) data[key === "type" ? "error_type" : key] = read(error, key);
      }
      if (Object.keys(data).length) event.contexts = { ...event.contexts, [type]: data };
      return event;
    },
  };
}
