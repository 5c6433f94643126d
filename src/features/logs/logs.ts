import type { Invocation } from "../../kernel/invocation.js";
import type { Scope } from "../../kernel/scope.js";
import { spell } from "../../parts/event/console.js";
import { summarize } from "../../parts/event/copy.js";
import { FILTERED } from "../../privacy/filtered.js";
import type { Attributes, Log, LogSeverityLevel } from "../../wrapper/signal-options.js";
import {
  AttributeSet,
  commonAttributes,
  scrubItem,
  snapshotText,
  typedAttributes,
} from "../signals/attributes.js";
import { postContainer, prepareItem } from "../signals/container.js";
import { optionOf } from "../signals/options.js";
import { enqueue, type Kind } from "../signals/outbox.js";
import { type Recorded, record } from "../signals/record.js";

/**
 * A message's fixed text and the values in it, by which Sentry finds logs of one kind.
 * @internal
 */
export interface Template {
  text: string;
  parameters: readonly unknown[];
}

/** @internal */
interface WaitingLog extends Recorded {
  level: LogSeverityLevel;
  message: string;
  /** Each parameter as it stands in the message. */
  spellings?: string[];
}

const SEVERITIES = { trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21 };
const MAX_PARAMETERS = 16;
const PARAMETER = "sentry.message.parameter.";

const LOGS: Kind<WaitingLog> = {
  type: "log",
  maxItems: 100,
  waitsForError: true,
  leavesRoom: 0,
  send(logs, outbox) {
    const { invocation } = outbox;
    if (optionOf(invocation, "enableLogs") === false) return;
    const common = commonAttributes(invocation.options);
    const hook = optionOf(invocation, "beforeSendLog");
    const items = logs.flatMap((waiting, sequence) => {
      const log = prepareItem(invocation, "log", scrubLog(waiting, invocation), hook);
      if (!log) return [];
      const level = log.level in SEVERITIES ? log.level : waiting.level;
      const attributes = typedAttributes(log.attributes, common);
      // A Worker's clock moves only with I/O, so logs tie.
      attributes["sentry.timestamp.sequence"] = { value: sequence, type: "integer" };
      const { timestamp, trace_id, span_id } = waiting;
      const body = summarize(log.message);
      return {
        timestamp,
        trace_id,
        span_id,
        level,
        severity_number: SEVERITIES[level],
        body,
        attributes,
      };
    });
    postContainer(outbox, "log", "application/vnd.sentry.items.log+json", items);
  },
};

export function captureLog(
  scope: Scope,
  level: LogSeverityLevel,
  text: string,
  attributes?: Attributes,
  template?: Template,
): void {
  if (optionOf(scope.invocation, "enableLogs") === false) return;
  const message = snapshotText(text);
  const parameters = template?.parameters.slice(0, MAX_PARAMETERS);
  let all = attributes;
  if (parameters?.length) {
    const set = new AttributeSet().setAll(attributes);
    set.set("sentry.message.template", template?.text);
    for (const [index, parameter] of parameters.entries()) set.set(PARAMETER + index, parameter);
    all = set.values;
  }
  const spellings = parameters?.map((parameter) => snapshotText(spell(parameter)));
  const log = Object.assign(record(scope, all, message.length), { level, message, spellings });
  enqueue(scope.invocation, LOGS, log);
}

/** A parameter has no name of its own. It is secret if the scrubber took it out of the message. */
function scrubLog(
  { level, message, attributes, spellings }: WaitingLog,
  { options }: Invocation,
): Log {
  const log = scrubItem({ level, message, attributes, severityNumber: SEVERITIES[level] }, options);
  for (const [index, spelling] of spellings?.entries() ?? []) {
    if (!log.message.includes(spelling)) log.attributes[PARAMETER + index] = FILTERED;
  }
  return log;
}
