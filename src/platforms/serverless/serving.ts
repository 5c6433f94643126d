// Whether this process is a server that stays up, and whether it has begun to serve.

import { builtinModule } from "../../support/builtin.js";
import { describeRuntime } from "../../support/runtime.js";
import { shared } from "../../support/shared.js";
import { isNextServer } from "./next/detect.js";
import { variable } from "./variables.js";

interface Requests {
  begun: number;
  open: number;
}

interface DiagnosticsChannel {
  subscribe(name: string, listener: (message: RequestStart) => void): void;
}

/** HTTP/1 tells of a `response`, and HTTP/2 of a `stream`. */
type RequestStart = {
  [Name in "response" | "stream"]?: { once(event: "close", listener: () => void): void };
};

/** Set by hosts that may freeze or throttle a process between requests. */
const FREEZING_HOSTS = [
  "AWS_LAMBDA_RUNTIME_API",
  "AWS_LAMBDA_FUNCTION_NAME",
  "VERCEL",
  "NETLIFY",
  "K_SERVICE",
  "FUNCTIONS_WORKER_RUNTIME",
  "DENO_DEPLOYMENT_ID",
];

/** Whether the runtime is a process of its own, which may listen, and may crash. */
export function hasProcess(): boolean {
  return /^(?:node|bun|deno)$/.test(describeRuntime().name);
}

/** Counts the requests of Node's HTTP servers, from the first call on. */
export function nodeRequests(): Requests {
  return shared("nodeRequests", () => {
    const requests = { begun: 0, open: 0 };
    if (describeRuntime().name !== "node") return requests;
    const channel = builtinModule<DiagnosticsChannel>("node:diagnostics_channel");
    const onStart = ({ response, stream }: RequestStart): void => {
      requests.begun++;
      requests.open++;
      (response ?? stream)?.once("close", () => requests.open--);
    };
    channel?.subscribe("http.server.request.start", onStart);
    channel?.subscribe("http2.server.stream.start", onStart);
    return requests;
  });
}

/** Asked as a request begins: will the process still run when that has been answered? */
export function isLongLivedServer(): boolean {
  const { name } = describeRuntime();
  // Waiting there would also keep a route from being static.
  if (variable("NEXT_PHASE") === "phase-production-build") return true;
  const isServing = name === "bun" || name === "deno" || isNextServer() || nodeRequests().open > 0;
  return isServing && !FREEZING_HOSTS.some(variable);
}
