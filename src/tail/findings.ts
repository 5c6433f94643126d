import { consoleLine } from "../event/console.js";
import { parseStack } from "../event/stack.js";
import type { Event } from "../event/types.js";
import { listOf } from "../support/list-of.js";
import { MARK_LENGTH, REPORTED_CHANNEL } from "../transport/tail-channel.js";
import { argumentsOf, messagesOn, toSeconds } from "./fields.js";
import type { TailError, TailItem, TailLog, TailOptions } from "./types.js";

const MECHANISM = "auto.faas.cloudflare.tail_worker";

const CANCELLATIONS = ["canceled", "responseStreamDisconnected", "aborted"];
const EXPLANATIONS = new Map([
  ["exceededCpu", "exceeded its CPU limit"],
  ["exceededMemory", "exceeded its memory limit"],
  ["exceededWallTime", "exceeded its wall time limit"],
]);

/** Everything in one item that deserves an event. `status` is that of its response. */
export function findEvents(
  item: TailItem,
  status: number | undefined,
  options: TailOptions,
): Event[] {
  const { outcome } = item;
  const script = item.scriptName ?? "Worker";
  const exceptions = listOf(item.exceptions);
  const marks = messagesOn(REPORTED_CHANNEL, item);
  const isCancelled = CANCELLATIONS.includes(outcome as string);
  // Any outcome that we do not know may be a new limit.
  const isFatal = !!outcome && !isCancelled && !["ok", "exception", "unknown"].includes(outcome);
  const byOutcome = {
    message: `${script} ${EXPLANATIONS.get(outcome as string) ?? `ended with the outcome ${outcome}`}`,
    fingerprint: [script, `${outcome}`],
  };

  const events: Event[] = [];
  if (options.reportExceptions !== false) {
    const unreported = exceptions.filter((error) => !marks.some((mark) => isMarked(error, mark)));
    // The runtime adds a stackless exception of its own to some outcomes, which says no more.
    const ofApplication = unreported.filter((error) => error.stack || !(isFatal || isCancelled));
    events.push(...ofApplication.map((error) => fromError(error, false)));
    if (outcome === "exception" && !exceptions.length && !marks.length)
      events.push({ ...byOutcome, level: "error" });
  }
  if (isFatal) {
    const runtime_messages = exceptions
      .filter((error) => !error.stack)
      .map((error) => error.message);
    events.unshift({
      ...byOutcome,
      level: "fatal",
      extra: runtime_messages.length ? { runtime_messages } : undefined,
    });
  }
  if (isCancelled && options.reportCancellations) events.push({ ...byOutcome, level: "warning" });
  if (options.reportLoggedErrors) {
    events.push(
      ...listOf(item.logs)
        .filter((log) => log.level === "error")
        .map(fromLog),
    );
  }
  const isExplained = events.length || exceptions.length || marks.length;
  if (options.reportServerErrors && status && status >= 500 && !isExplained) {
    events.push({
      message: `${script} responded with ${status}`,
      level: "error",
      fingerprint: [script, `${status}`],
    });
  }
  return events;
}

/** The runtime may put a class name before the message. A thrown object leaves an empty mark. */
function isMarked({ message, stack }: TailError, mark: unknown): boolean {
  if (typeof mark !== "string") return false;
  if (!mark) return !message || !stack;
  const text = `${message}`;
  const matches = (candidate: string): boolean => candidate.slice(0, MARK_LENGTH) === mark;
  return matches(text) || matches(text.slice(text.indexOf(": ") + 2));
}

function fromError({ name, message, stack, timestamp }: TailError, handled: boolean): Event {
  const value = `${message ?? ""}`;
  const text = typeof stack === "string" ? stack : "";
  // The runtime usually strips the header, and then the message has no part in the stack.
  const frames = parseStack(text, /^\s+at /.test(text) ? "" : value);
  const exception = {
    type: name || "Error",
    mechanism: { type: MECHANISM, handled },
    value,
    stacktrace: frames.length ? { frames } : undefined,
  };
  return { timestamp: toSeconds(timestamp), exception: { values: [exception] } };
}

function fromLog(log: TailLog): Event {
  const [error] = listOf(log.errorInfo);
  const event = error ? fromError(error, true) : { message: consoleLine(argumentsOf(log)) };
  return { ...event, level: "error", logger: "console", timestamp: toSeconds(log.timestamp) };
}
