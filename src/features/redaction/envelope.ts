// Applies rules to a finished envelope of any kind. A field that is not known here counts as text,
// so a new kind of item is covered from the start.

import type { Attachment, Breadcrumb, Event } from "../../kernel/event/types.js";
import type { Sampling } from "../../kernel/trace.js";
import type { Envelope } from "../../kernel/transport/types.js";
import { conformEvent } from "../../parts/event/conform.js";
import { conformTags } from "../../parts/event/tags.js";
import { FILTERED } from "../../privacy/filtered.js";
import type { Fields } from "../../support/read.js";
import { type Rules, rewrite } from "./rewrite.js";

/** A server needs these as they are, and a version number can look like an IP address. */
const FIXED_FIELD =
  /^(?:(?:event|check_in|trace|span|parent_span|debug|org)_id|public_key|sample_ra(?:te|nd)|sampled|platform|level|status|release|dist|sdk|transaction_info|monitor_config)$/;
const FIXED_TYPE = /^(?:transaction|feedback|sourcemap|counter|gauge|distribution)$/;
const FIXED_ATTRIBUTE = /^sentry\.(?:release|sdk\.\w+|segment\.id|timestamp\.sequence)$/;

/** Below these, the application has chosen the keys. */
const USER_DATA = ["extra", "tags", "user", "data", "attributes", "headers", "cookies", "vars"];

const PARAMETER = "sentry.message.parameter.";

type TypedAttributes = Record<string, { value: unknown; type: string; unit?: string }>;

export function rewriteEnvelope(envelope: Envelope, rules: Rules): Envelope {
  const { header, itemHeader, payload, attachments } = envelope;
  const item = rewriteProtocol(JSON.parse(payload), rules, !!itemHeader) as Fields;
  if (item.event_id) conformAgain(item);
  return {
    ...envelope,
    header: { ...header, trace: header.trace && rewriteSampling(header.trace, rules) },
    payload: JSON.stringify(item),
    attachments: attachments?.map((attachment) => rewriteAttachment(attachment, rules)),
  };
}

export function rewriteSampling(sampling: Sampling, rules: Rules): Sampling {
  return rewriteProtocol(sampling, rules, false) as Sampling;
}

/** In a container of spans, logs or metrics, each attribute states its type. */
function rewriteProtocol(value: unknown, rules: Rules, isTyped: boolean): unknown {
  if (typeof value === "string") return rules.text(value);
  if (!value || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => rewriteProtocol(item, rules, isTyped));
  const fields: Fields = {};
  for (const [key, child] of Object.entries(value)) {
    if (FIXED_FIELD.test(key) || (key === "type" && FIXED_TYPE.test(child))) fields[key] = child;
    else if (key === "attributes" && isTyped) fields[key] = rewriteAttributes(child, rules);
    else if (key === "contexts") fields[key] = rewriteContexts(child, rules);
    else if (USER_DATA.includes(key)) fields[key] = rewrite(child, rules);
    else fields[key] = rewriteProtocol(child, rules, isTyped);
  }
  if ("body" in value && isTyped) hideParameters(`${value.body}`, fields);
  return fields;
}

function rewriteContexts({ trace, ...others }: Fields, rules: Rules): Fields {
  return { trace: rewriteProtocol(trace, rules, false), ...(rewrite(others, rules) as Fields) };
}

function rewriteAttributes(attributes: TypedAttributes, rules: Rules): TypedAttributes {
  const rewritten: TypedAttributes = {};
  for (const [key, attribute] of Object.entries(attributes)) {
    if (FIXED_ATTRIBUTE.test(key)) {
      rewritten[key] = attribute;
      continue;
    }
    const value = rules.isSecretKey?.(key) ? FILTERED : rewrite(attribute.value, rules);
    rewritten[rules.text(key)] = {
      // Sentry removes a list that has items of two types.
      value: Array.isArray(value) && value.includes(FILTERED) ? value.map(String) : value,
      type: typeof value === "string" ? "string" : attribute.type,
      unit: attribute.unit && rules.text(attribute.unit),
    };
  }
  return rewritten;
}

/** A log's parameter has no name of its own. It is secret if a rule took it out of the message. */
function hideParameters(bodyBefore: string, { body, attributes = {} }: Fields): void {
  const typed = attributes as TypedAttributes;
  for (const [key, { value }] of Object.entries(typed)) {
    const wasTakenOut = bodyBefore.includes(`${value}`) && !`${body}`.includes(`${value}`);
    if (key.startsWith(PARAMETER) && wasTakenOut) typed[key] = { value: FILTERED, type: "string" };
  }
}

/** A replacement may be longer than its field allows, or of another type. */
function conformAgain(wire: Fields): void {
  const event = wire as Event;
  const wrapped = wire.breadcrumbs as { values?: Breadcrumb[] } | undefined;
  event.breadcrumbs = wrapped?.values;
  event.tags = conformTags(event.tags, false);
  conformEvent(event);
  wire.breadcrumbs = wrapped;
}

function rewriteAttachment(attachment: Attachment, rules: Rules): Attachment {
  const text = textOf(attachment.data);
  const rewritten = text && rules.text(text);
  const data = rewritten && rewritten !== text ? rewritten : attachment.data;
  return { ...attachment, filename: rules.text(`${attachment.filename}`), data };
}

/** Nothing for an image or an archive, which a replacement would break. */
function textOf(data: Attachment["data"]): string | undefined {
  try {
    return typeof data === "string"
      ? data
      : new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(data);
  } catch {
    return undefined;
  }
}
