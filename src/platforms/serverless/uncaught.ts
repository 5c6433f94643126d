// Errors that nothing catches. These listeners only watch, so the process ends as it would have.

import { Invocation, type Origin } from "../../kernel/invocation.js";
import { Scope } from "../../kernel/scope.js";
import { DEFAULT_SEND_TIMEOUT_MS } from "../../kernel/transport/post.js";
import { FULL } from "../../presets/full.js";
import { type NodeProcess, nodeProcess } from "../../support/builtin.js";
import { shared } from "../../support/shared.js";
import { findScope } from "../../wrapper/current.js";
import { reportUnhandled } from "../../wrapper/report.js";
import { type Post, type Send, sendLast } from "./blocking-fetch.js";
import { isOnLambda } from "./lambda/context.js";
import { watchRejections } from "./rejections.js";
import { hasProcess } from "./serving.js";

const EXCEPTION = "auto.node.onuncaughtexception";
const REJECTION = "auto.node.onunhandledrejection";

/** Reports that are still on their way, in case the application's own listener ends the process. */
const unanswered = new Map<Post, { error: unknown; sendNow(): void }>();

export function watchUncaught(isOn: boolean): void {
  const watch = shared("uncaught", () => ({ isOn, isListening: false }));
  watch.isOn = isOn;
  if (!isOn || watch.isListening || !hasProcess()) return;
  watch.isListening = true;
  const process = nodeProcess() as Required<NodeProcess>;

  process.on("uncaughtExceptionMonitor", (error, origin) => {
    const isFatal = !process.listenerCount("uncaughtException");
    if (watch.isOn) report(error, origin === "unhandledRejection" ? REJECTION : EXCEPTION, isFatal);
  });
  const onRejection = (reason: unknown, isFatal: boolean): void => {
    if (watch.isOn) report(reason, REJECTION, isFatal);
  };
  watchRejections(process, onRejection);
  process.on("exit", () => {
    for (const { sendNow } of unanswered.values()) sendNow();
  });
}

function report(error: unknown, mechanism: string, isFatal: boolean): void {
  const running = findScope();
  // A listener may throw the rejection that it has heard. Its report then leaves on exit.
  if (!running || (isFatal && [...unanswered.values()].some((each) => each.error === error)))
    return;
  const { options, describe, captures, isSingle } = running.invocation;
  // Lambda's own listeners end the process without waiting for anything.
  const isLast = isFatal || isOnLambda();
  const timeoutMs = options.sendTimeoutMs ?? DEFAULT_SEND_TIMEOUT_MS;
  const send =
    options.fetch ?? ((isLast ? sendLast(timeoutMs) : sendWatched(timeoutMs, error)) as never);
  // An earlier report of the same error would not get out any more if this one is the last.
  const origin: Origin = isFatal || !captures ? { describe } : { describe, captures };
  const invocation = new Invocation(
    FULL,
    true,
    {
      ...options,
      fetch: send,
    },
    origin,
  );
  const scope = new Scope(invocation, running).setLevel(isLast ? "fatal" : "error");
  reportUnhandled(scope, error, { mechanism });
  if (isSingle) return;
  // The application's own listener runs next, and may capture the same error outside any request.
  running.invocation.captures = invocation.captures;
  queueMicrotask(() => {
    running.invocation.captures = undefined;
  });
}

function sendWatched(timeoutMs: number, error: unknown): Send {
  return (url, post) => {
    unanswered.set(post, { error, sendNow: () => sendLast(timeoutMs)(url, post) });
    return fetch(url, post).finally(() => unanswered.delete(post));
  };
}
