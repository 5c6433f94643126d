import type { Invocation } from "../../kernel/invocation.js";
import type { Scope } from "../../kernel/scope.js";
import { spell } from "../../parts/event/console.js";
import { summarize } from "../../parts/event/copy.js";
import { FILTERED } from "../../privacy/filtered.js";
import type { Fields } from "../../support/read.js";
import type { Attributes, Log, LogSeverityLevel } from "../../wrapper/signal-options.js";
import {
  AttributeSet,
  MAX_TEXT_BYTES,
  scrubItem,
  snapshotText,
  typedAttributes,
} from "../signals/attributes.js";
import { ERROR_LOG, FATAL_LOG, type Kind } from "../signals/kind.js";
import { optionOf } from "../signals/options.js";
import { outboxOf } from "../signals/outbox.js";
import { type Recorded, record } from "../signals/record.js";
import { packAs, runHook } from "../signals/sending.js";

/**
 * A message's fixed text and the values in it, by which Sentry finds logs of one kind.
 * @internal
 */
export interface Template {
  fixedText: string;
  parameters: readonly unknown[];
}

/** @internal */
interface WaitingLog extends Recorded<Log> {
  sequenceNumber: number;
  level: LogSeverityLevel;
  message: string;
  /** Each parameter as it stands in the message. */
  spellings?: string[];
}

declare module "../../kernel/invocation.js" {
  /** @internal */
  interface InvocationState {
    tiedLogs?: [timestamp: number, count: number];
  }
}

/** In any script, a message keeps as many characters as an event's does. */
const MAX_MESSAGE_BYTES = 3 * MAX_TEXT_BYTES;
const SEVERITIES = { trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 };
const MAX_PARAMETERS = 16;
const PARAMETER = "sentry.message.parameter.";

const LOGS: Kind<WaitingLog> = {
  type: "log",
  maxItems: 100,
  waitsForError: true,
  hookName: "beforeSendLog",
  prepareItem: (log, invocation) =>
    // Options that came late may have turned them off.
    optionOf(invocation, "enableLogs") === false
      ? null
      : runHook(scrubLog(log, invocation), optionOf(invocation, "beforeSendLog"), invocation),
  packItems: /* @__PURE__ */ packAs("log", "log", toWire),
};

function toWire(waiting: WaitingLog, common: Fields): object {
  const log = waiting.prepared as Log;
  const level = log.level in SEVERITIES ? log.level : waiting.level;
  const attributes = typedAttributes(log.attributes, common);
  attributes["sentry.timestamp.sequence"] = { value: waiting.sequenceNumber, type: "integer" };
  const body = summarize(log.message);
  return {
    ...waiting.stamp,
    level,
    severity_number: SEVERITIES[level],
    body,
    attributes,
  };
}

export function captureLog(
  scope: Scope,
  level: LogSeverityLevel,
  text: string,
  attributes?: Attributes,
  template?: Template,
): void {
  const { invocation } = scope;
  if (optionOf(invocation, "enableLogs") === false) return;
  const message = snapshotText(text, MAX_MESSAGE_BYTES);
  const parameters = template?.parameters.slice(0, MAX_PARAMETERS);
  let all = attributes;
  if (parameters?.length) {
    const set = new AttributeSet();
    // Servers group logs by it, so it comes before what may fill the set.
    set.set("sentry.message.template", template?.fixedText);
    set.setAll(attributes);
    parameters.forEach((parameter, index) => {
      set.set(PARAMETER + index, parameter);
    });
    all = set.byKey;
  }
  const spellings = parameters?.map((parameter) => snapshotText(spell(parameter)));
  const log = record(scope, all, spellings ? [message, spellings] : message) as WaitingLog;
  log.level = level;
  log.message = message;
  log.spellings = spellings;
  log.sequenceNumber = nextInSequence(invocation, log.stamp.timestamp);
  if (level === "error") log.importance = ERROR_LOG;
  if (level === "fatal") log.importance = FATAL_LOG;
  outboxOf(invocation).addItem(invocation, LOGS, log);
}

/** A Worker's clock moves only with I/O, so logs tie. Sentry orders those by this number. */
function nextInSequence(invocation: Invocation, timestamp: number): number {
  const { partState } = invocation.outer ?? invocation;
  const [latest, count = 0] = partState.tiedLogs ?? [];
  const sequence = timestamp === latest ? count : 0;
  partState.tiedLogs = [timestamp, sequence + 1];
  return sequence;
}

/** A parameter has no name of its own. It is secret if the scrubber took it out of the message. */
function scrubLog(
  { level, message, attributes, spellings }: WaitingLog,
  { options }: Invocation,
): Log {
  const log = scrubItem({ level, message, attributes, severityNumber: SEVERITIES[level] }, options);
  spellings?.forEach((spelling, index) => {
    if (!log.message.includes(spelling)) log.attributes[PARAMETER + index] = FILTERED;
  });
  return log;
}
