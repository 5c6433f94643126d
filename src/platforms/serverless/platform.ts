// What each host offers, found by looking rather than by naming the host.

import type { WaitUntilContext } from "../../core/client/options.js";
import { type PlainHeaders, requestFromPlain } from "../../core/event/plain-request.js";
import type { RequestLike } from "../../core/event/request.js";
import { read } from "../../core/support/read.js";

export interface LambdaContext {
  getRemainingTimeInMillis(): number;
  awsRequestId?: string;
  functionName?: string;
  functionVersion?: string;
}

type Hosts = Record<symbol, { get?(): unknown } | undefined> & {
  EdgeRuntime?: unknown;
  Netlify?: { context?: unknown };
};

/** The `waitUntil` of the request that is running now, among a handler's arguments or the globals. */
export function findWaitUntil(args: unknown[] = []): WaitUntilContext | undefined {
  const hosts = globalThis as unknown as Hosts;
  return withMethod<WaitUntilContext>("waitUntil", [
    ...args,
    hosts[Symbol.for("@vercel/request-context")]?.get?.(),
    hosts[Symbol.for("@next/request-context")]?.get?.(),
    hosts.Netlify?.context,
    hosts.EdgeRuntime, // Supabase
  ]);
}

/** Keeps a capture outside any wrapper alive, where the host can. */
export const platformContext: WaitUntilContext = {
  waitUntil: (promise) => findWaitUntil()?.waitUntil(promise),
};

export function findLambdaContext(args: unknown[]): LambdaContext | undefined {
  return withMethod<LambdaContext>("getRemainingTimeInMillis", args);
}

/** A handler's first argument, if it is a Web request or one of Node's. */
export function findRequest([first]: unknown[]): RequestLike | undefined {
  const [url, method, headers] = ["url", "method", "headers"].map((key) => read(first, key));
  if (typeof url !== "string" || typeof method !== "string" || typeof headers !== "object") return;
  const isWebRequest = typeof read(headers, "get") === "function";
  return isWebRequest
    ? (first as RequestLike)
    : requestFromPlain(url, method, headers as PlainHeaders);
}

function withMethod<Found>(method: string, candidates: unknown[]): Found | undefined {
  return candidates.find((candidate) => typeof read(candidate, method) === "function") as
    | Found
    | undefined;
}
