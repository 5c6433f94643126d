import type { Invocation, Sampling } from "../../core/client/invocation.js";
import type { Attributes, StreamedSpanJSON } from "../../invocation/signal-options.js";
import { commonAttributes, scrubItem, typedAttributes } from "../signals/attributes.js";
import { postContainer, prepareItem } from "../signals/container.js";
import { optionOf } from "../signals/options.js";
import type { Kind, Outbox } from "../signals/outbox.js";
import { isStreamed, type Segment } from "./segment.js";
import { NAME_SOURCE, type Span } from "./span.js";
import { postTransaction } from "./transaction.js";

export const STATUS_MESSAGE = "sentry.status.message";

export const SPANS: Kind<Span> = {
  type: "span",
  maxItems: 1000,
  waitsForError: true,
  leavesRoom: 6,
  send(spans, outbox) {
    if (isStreamed(outbox.invocation)) {
      // An envelope holds one trace.
      for (const group of groupBy(spans, (span) => span.context.trace_id))
        postStream(outbox, group);
    } else {
      for (const group of groupBy(spans, (span) => span.segment)) postTransaction(outbox, group);
    }
  },
};

/** Each group has at least one span. */
export type Spans = [Span, ...Span[]];

function groupBy(spans: Span[], keyOf: (span: Span) => unknown): Iterable<Spans> {
  const groups = new Map<unknown, Spans>();
  for (const span of spans) {
    const group = groups.get(keyOf(span));
    if (group) group.push(span);
    else groups.set(keyOf(span), [span]);
  }
  return groups.values();
}

function postStream(outbox: Outbox, spans: Spans): void {
  const { invocation } = outbox;
  const common = commonAttributes(invocation.options);
  const items = spans.flatMap((span) => {
    const json = describeSpan(span);
    json.attributes["sentry.segment.id"] = span.segment.root.context.span_id;
    json.attributes["sentry.segment.name"] = span.segment.name;
    const prepared = prepareSpan(invocation, json);
    if (!prepared) return [];
    const links = prepared.links?.map((link) => ({
      ...link,
      attributes: typedAttributes(link.attributes),
    }));
    return { ...prepared, attributes: typedAttributes(prepared.attributes, common), links };
  });
  const { segment } = spans[0];
  // Sentry refuses streamed spans that have no sampling context.
  const header = { trace: samplingOnWire(segment) ?? segment.ownSampling() };
  // Roots always have room, so a full buffer may be a few over.
  for (let start = 0; start < items.length; start += SPANS.maxItems) {
    postContainer(
      outbox,
      "span",
      "application/vnd.sentry.items.span.v2+json",
      items.slice(start, start + SPANS.maxItems),
      header,
    );
  }
}

/** A trace that is kept for its error stands for itself alone, whatever the rate. */
export function samplingOnWire({ sampling, decision }: Segment): Sampling | undefined {
  return decision?.isSampled
    ? sampling
    : sampling && { ...sampling, sampled: "true", sample_rate: "1" };
}

/** Not scrubbed yet. */
export function describeSpan(span: Span): StreamedSpanJSON {
  const { segment, status = "ok" } = span;
  const isRoot = span === segment.root;
  const name = isRoot ? segment.name : span.name;
  const attributes: Attributes = Object.assign(
    { "sentry.origin": "manual" },
    span.attributes.values,
  );
  if (isRoot) attributes[NAME_SOURCE] = segment.nameSource;
  if (status !== "ok") attributes[STATUS_MESSAGE] = status;
  const { trace_id, span_id, parent_span_id } = span.context;
  return {
    trace_id,
    span_id,
    parent_span_id,
    name,
    start_timestamp: span.startTime,
    end_timestamp: span.endTime ?? span.startTime,
    status: status === "ok" ? "ok" : "error",
    is_segment: isRoot,
    attributes,
    links: span.links,
  };
}

/** `beforeSendSpan` can edit a span, but returning nothing does not drop it. */
export function prepareSpan(
  invocation: Invocation,
  json: StreamedSpanJSON,
): StreamedSpanJSON | undefined {
  const hook = optionOf(invocation, "beforeSendSpan");
  const { options } = invocation;
  // The ids and the times are our own.
  const { name, attributes, links } = json;
  Object.assign(json, scrubItem({ name, attributes, links }, options));
  const keeping = hook && ((span: StreamedSpanJSON) => hook(span) ?? span);
  return prepareItem(invocation, "span", json, keeping);
}
