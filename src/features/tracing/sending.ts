import { EVENT_TEXTS } from "../../parts/event/field-limits.js";
import { cut } from "../../support/cut.js";
import { commonAttributes, typedAttributes } from "../signals/attributes.js";
import { postContainer } from "../signals/container.js";
import { isStreamed } from "../signals/options.js";
import type { Kind, Outbox } from "../signals/outbox.js";
import type { Span, SpanSegment } from "./span.js";
import { describeSpan, prepareSpan, type Spans, samplingOnWire } from "./span-json.js";
import { postTransaction } from "./transaction.js";

const SEGMENT_NAME = "sentry.segment.name";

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
  /** What `beforeSendSpan` has made of each root's name, which its children repeat. */
  const names = new Map<SpanSegment, string>();
  // A root ends after its children.
  const items = spans
    .toReversed()
    .flatMap((span) => {
      const { segment } = span;
      const json = describeSpan(span);
      json.attributes["sentry.segment.id"] = segment.root.context.span_id;
      json.attributes[SEGMENT_NAME] = names.get(segment) ?? segment.name;
      const prepared = prepareSpan(invocation, json);
      if (!prepared) return [];
      const links = prepared.links?.map((link) => ({
        ...link,
        attributes: typedAttributes(link.attributes),
      }));
      const attributes = { ...prepared.attributes };
      if (span === segment.root) attributes[SEGMENT_NAME] = prepared.name;
      if (!names.has(segment)) names.set(segment, `${attributes[SEGMENT_NAME] ?? ""}`);
      return { ...prepared, attributes: typedAttributes(attributes, common), links };
    })
    .reverse();
  const { segment } = spans[0];
  // Sentry refuses streamed spans that have no sampling context.
  const name = cut(names.get(segment) ?? "", EVENT_TEXTS.transaction) || undefined;
  const header = {
    trace: samplingOnWire(segment, name) ?? { ...segment.ownSampling(), transaction: name },
  };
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
