// The least that any SDK must do: enter a context, read both stacks, stringify an event, send it.

import { AsyncLocalStorage } from "node:async_hooks";
import { handle, noSdk } from "./application.js";

const storage = new AsyncLocalStorage();
const list = (length, entry) => Array.from({ length }, (_, n) => entry(n));
const frame = (n) => ({
  function: "descend",
  filename: "index.js",
  abs_path: "index.js",
  lineno: 1,
  colno: n,
  in_app: true,
});
const event = {
  exception: {
    values: list(2, () => ({
      type: "Error",
      value: "Order",
      stacktrace: { frames: list(10, frame) },
    })),
  },
  breadcrumbs: list(20, (step) => ({
    category: "checkout",
    message: `Step ${step} is done`,
    data: { step },
    timestamp: 1800000000.123,
  })),
  tags: { plan: "pro", region: "eu" },
  user: { id: "customer-42" },
};

export default {
  fetch(request, env, ctx) {
    const captureException = (error) => {
      event.stackLength = error.stack.length + error.cause.stack.length;
      const body = `{}\n{"type":"event"}\n${JSON.stringify(event)}`;
      ctx.waitUntil(fetch(env.SENTRY_DSN, { method: "POST", body }));
    };
    return storage.run({}, () =>
      handle(request, { ...noSdk, captureException }).catch((error) => {
        captureException(error);
        throw error;
      }),
    );
  },
};
