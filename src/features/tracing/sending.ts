import type { Invocation } from "../../kernel/invocation.js";
import type { Envelope } from "../../kernel/transport/types.js";
import { EVENT_TEXTS } from "../../parts/event/field-limits.js";
import { now } from "../../support/clock.js";
import { cut } from "../../support/cut.js";
import type { StreamedSpanJSON } from "../../wrapper/signal-options.js";
import { commonAttributes, typedAttributes } from "../signals/attributes.js";
import type { Kind } from "../signals/kind.js";
import { isStreamed } from "../signals/options.js";
import { containerOf } from "../signals/sending.js";
import type { Span } from "./span.js";
import { describeSpan, prepareSpan, type Spans, samplingOnWire } from "./span-json.js";
import { packTransaction } from "./transaction.js";

const SEGMENT_NAME = "sentry.segment.name";

/** A transaction that is still open after this long sends what it has so far. */
const MAX_OPEN_SECONDS = 60;

export const SPANS: Kind<Span> = {
  type: "span",
  maxItems: 1000,
  waitsForError: true,
  hookName: "beforeSendSpan",
  prepareItem(span, invocation) {
    const json = describeSpan(span);
    const { rootSpan: root, name } = span.segment;
    if (isStreamed(invocation))
      Object.assign(json.attributes, {
        "sentry.segment.id": root.context.span_id,
        [SEGMENT_NAME]: name,
      });
    return prepareSpan(invocation, json);
  },
  // An envelope holds one transaction, or the streamed spans of one trace.
  groupOf: ({ segment }) =>
    isStreamed(segment.invocation) ? segment.startsAt.context.trace_id : segment,
  isHeld({ segment, endTime = 0 }, isBufferFull) {
    const waitsForRoot = segment.rootSpan.endTime === undefined && !isStreamed(segment.invocation);
    return (
      !segment.decision ||
      (waitsForRoot && !isBufferFull && now() / 1000 - endTime < MAX_OPEN_SECONDS)
    );
  },
  packItems: (spans, invocation, deliver, tracked) =>
    isStreamed(invocation)
      ? deliver(packStream(spans as Spans, invocation))
      : packTransaction(spans as Spans, deliver, tracked),
};

function packStream(spans: Spans, { options }: Invocation): Envelope {
  const common = commonAttributes(options);
  const items = spans.map((span) => {
    const json = span.prepared as StreamedSpanJSON;
    const attributes = typedAttributes(
      { ...json.attributes, [SEGMENT_NAME]: segmentNameOf(span) },
      common,
    );
    const links = json.links?.map((link) => ({
      ...link,
      attributes: typedAttributes(link.attributes),
    }));
    return { ...json, attributes, links };
  });
  const [first] = spans;
  const transaction = cut(`${segmentNameOf(first) ?? ""}`, EVENT_TEXTS.transaction) || undefined;
  // Sentry refuses streamed spans that have no sampling context.
  const trace = samplingOnWire(first.segment, transaction) ?? {
    ...first.segment.ownSampling(),
    transaction,
  };
  return containerOf("span", "span.v2", items, { trace });
}

/** Once `beforeSendSpan` has seen the root, its children repeat the name that it has left there. */
function segmentNameOf({ segment, prepared }: Span): unknown {
  return segment.rootSpan.prepared?.name ?? prepared?.attributes?.[SEGMENT_NAME];
}
