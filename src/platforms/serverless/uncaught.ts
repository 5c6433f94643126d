// Errors that nothing catches. These listeners only watch, so the process ends as it would have.

import { createInvocation } from "../../core/client/invocation.js";
import { Scope } from "../../core/client/scope.js";
import { describeRuntime } from "../../core/event/runtime.js";
import { type NodeProcess, nodeProcess } from "../../core/support/builtin.js";
import { shared } from "../../core/support/shared.js";
import { warn } from "../../core/support/warn.js";
import { DEFAULT_SEND_TIMEOUT_MS } from "../../core/transport/post.js";
import { findScope } from "../../invocation/current.js";
import { reportUnhandled } from "../../invocation/report.js";
import { type Post, postBlocking } from "./blocking-fetch.js";
import { isOnLambda } from "./lambda/context.js";

const EXCEPTION = "auto.node.onuncaughtexception";
const REJECTION = "auto.node.onunhandledrejection";

/** Reports that are still on their way, in case the application's own listener ends the process. */
const unanswered = new Map<Post, () => void>();

export function watchUncaught(isOn: boolean): void {
  const watch = shared("uncaught", () => ({ isOn, isListening: false }));
  watch.isOn = isOn;
  if (!isOn || watch.isListening || !/^(?:node|bun|deno)$/.test(`${describeRuntime().name}`))
    return;
  watch.isListening = true;
  const process = nodeProcess() as Required<NodeProcess>;

  process.on("uncaughtExceptionMonitor", (error, origin) => {
    const isFatal = !process.listenerCount("uncaughtException");
    if (watch.isOn) report(error, origin === "unhandledRejection" ? REJECTION : EXCEPTION, isFatal);
  });
  // The monitor hears no rejection that has a listener, and on Bun none at all.
  const isBun = describeRuntime().name === "bun";
  const onRejection = (reason: unknown): void => {
    const isAlone = process.listenerCount("unhandledRejection") === 1;
    if (watch.isOn && (isBun || !isAlone)) report(reason, REJECTION, isAlone);
    if (!isAlone) return;
    // A listener keeps a rejection from ending the process, so this one steps aside.
    process.off("unhandledRejection", onRejection);
    Promise.reject(reason);
  };
  if (isBun || process.listenerCount("unhandledRejection")) {
    process.prependListener("unhandledRejection", onRejection);
  }
  process.on("exit", () => {
    for (const sendNow of unanswered.values()) sendNow();
  });
}

function report(error: unknown, mechanism: string, isFatal: boolean): void {
  const running = findScope();
  if (!running) return;
  const { options, describe, captured } = running.invocation;
  // Lambda's own listeners end the process without waiting for anything.
  const isLast = isFatal || isOnLambda();
  const timeoutMs = options.sendTimeoutMs ?? DEFAULT_SEND_TIMEOUT_MS;
  const send = options.fetch ?? ((isLast ? sendLast(timeoutMs) : sendWatched(timeoutMs)) as never);
  const invocation = createInvocation({ ...options, fetch: send }, true);
  // An earlier report of the same error would not get out any more if this one is the last.
  Object.assign(invocation, { describe, captured: isFatal ? undefined : captured });
  const scope = new Scope(invocation, running).setLevel(isLast ? "fatal" : "error");
  reportUnhandled(scope, error, { mechanism });
}

type Send = (url: string, post: Post) => Promise<Response>;

function sendLast(timeoutMs: number): Send {
  return async (url, post) => {
    if (postBlocking(url, post, timeoutMs)) return new Response();
    warn("Not delivered: the error that ends this process");
    return new Response(null, { status: 503 });
  };
}

function sendWatched(timeoutMs: number): Send {
  return (url, post) => {
    unanswered.set(post, () => sendLast(timeoutMs)(url, post));
    return fetch(url, post).finally(() => unanswered.delete(post));
  };
}
