import type { Event } from "../../../kernel/event/types.js";
import { consoleLine } from "../../../parts/event/console.js";
import { parseStack } from "../../../parts/event/stack.js";
import { listOf } from "../../../support/list-of.js";
import { MARK_LENGTH, REPORTED_CHANNEL, REPORTING_CHANNEL, UNREPORTED_CHANNEL } from "./channel.js";
import { argumentsOf, messagesOn, toSeconds } from "./fields.js";
import type { TailError, TailItem, TailLog, TailOptions } from "./types.js";

export const MECHANISM = "auto.faas.cloudflare.tail_worker";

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
  const events = outcomeEvents(item, options);
  if (options.reportExceptions !== false) events.push(...exceptionEvents(item));
  if (options.reportLoggedErrors) {
    const logged = listOf(item.logs).filter((log) => log.level === "error");
    events.push(...logged.map(fromLog));
  }
  if (options.reportServerErrors && Number(status) >= 500 && !events.length && !hasThrown(item)) {
    events.push(aboutScript(item, `responded with ${status}`, `${status}`));
  }
  return events;
}

function outcomeEvents(item: TailItem, options: TailOptions): Event[] {
  const outcome = `${item.outcome}`;
  const event = aboutScript(
    item,
    EXPLANATIONS.get(outcome) ?? `ended with the outcome ${outcome}`,
    outcome,
  );
  if (CANCELLATIONS.includes(outcome))
    return options.reportCancellations ? [{ ...event, level: "warning" }] : [];
  if (outcome === "exception") return hasThrown(item) ? [] : [event];
  if (!wasStopped(item)) return [];
  const runtime_messages = listOf(item.exceptions)
    .filter((error) => !error.stack)
    .map((error) => error.message);
  return [
    { ...event, level: "fatal", extra: runtime_messages.length ? { runtime_messages } : undefined },
  ];
}

function exceptionEvents(item: TailItem): Event[] {
  const marks = [REPORTED_CHANNEL, REPORTING_CHANNEL].flatMap((name) => messagesOn(name, item));
  const unmarked = listOf(item.exceptions)
    // When it stops a Worker, the runtime may add a stackless exception that only repeats the outcome.
    .filter((error) => error.stack || !wasStopped(item))
    .filter((error) => !marks.some((mark) => isMarked(error, mark)));
  const passedOn = listOf(messagesOn(UNREPORTED_CHANNEL, item) as TailError[]);
  return [...unmarked, ...passedOn].map((error) => fromError(error, false));
}

/** An outcome that we do not know counts too: it may be a new limit. */
function wasStopped({ outcome }: TailItem): boolean {
  return !!outcome && !["ok", "exception", "unknown"].includes(outcome);
}

function hasThrown(item: TailItem): boolean {
  return listOf(item.exceptions).length + messagesOn(REPORTED_CHANNEL, item).length > 0;
}

/** An event with no stack, which groups by script and `group`. */
function aboutScript({ scriptName }: TailItem, what: string, group: string): Event {
  const script = scriptName ?? "Worker";
  return { message: `${script} ${what}`, fingerprint: [script, group] };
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
