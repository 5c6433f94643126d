import { warn } from "../../support/warn.js";
import type { Attributes, Metric } from "../../wrapper/signal-options.js";
import {
  commonAttributes,
  scrubItem,
  snapshotText,
  typedAttributes,
} from "../signals/attributes.js";
import { postContainer, prepareItem } from "../signals/container.js";
import { optionOf } from "../signals/options.js";
import { enqueue, type Kind } from "../signals/outbox.js";
import { type Recorded, record, recordingScope } from "../signals/record.js";

export interface MetricOptions {
  /** Sentry knows those of duration, information and fractions, such as `millisecond` or `byte`. */
  unit?: string;
  attributes?: Attributes;
  scope?: object;
}

export interface Metrics {
  count(name: string, value?: number, options?: MetricOptions): void;
  gauge(name: string, value: number, options?: MetricOptions): void;
  distribution(name: string, value: number, options?: MetricOptions): void;
}

type WaitingMetric = Recorded & Omit<Metric, "attributes">;

const TYPE = "trace_metric";

const METRICS: Kind<WaitingMetric> = {
  type: TYPE,
  maxItems: 1000,
  waitsForError: false,
  leavesRoom: 3,
  send(waiting, outbox) {
    const { invocation } = outbox;
    const common = commonAttributes(invocation.options);
    const hook = optionOf(invocation, "beforeSendMetric");
    const items = waiting.flatMap(
      ({ timestamp, trace_id, span_id, type, name, value, unit, attributes }) => {
        // The value is a measure, whatever it looks like.
        const scrubbed = {
          ...scrubItem({ type, name, unit, attributes }, invocation.options),
          value,
        };
        const metric = prepareItem<Metric>(invocation, TYPE, scrubbed, hook);
        if (!metric) return [];
        return {
          timestamp,
          trace_id,
          span_id,
          type: metric.type,
          name: metric.name,
          value: Number.isFinite(metric.value) ? metric.value : value,
          unit: metric.unit,
          attributes: typedAttributes(metric.attributes, common),
        };
      },
    );
    postContainer(outbox, TYPE, "application/vnd.sentry.items.trace-metric+json", items);
  },
};

/** Each call is one entry. They leave with their invocation, and Sentry sums them. */
export const metrics: Metrics = {
  count: (name, value = 1, options = {}) => captureMetric("counter", name, value, options),
  gauge: (name, value, options) => captureMetric("gauge", name, value, options),
  distribution: (name, value, options) => captureMetric("distribution", name, value, options),
};

function captureMetric(
  type: Metric["type"],
  name: string,
  value: number,
  options?: MetricOptions,
): void {
  const scope = recordingScope(options?.scope);
  if (!scope) return;
  if (typeof name !== "string" || !name.trim() || !Number.isFinite(value)) {
    warn("A metric was dropped: it needs a name and a finite number");
    return;
  }
  const unit = typeof options?.unit === "string" ? options.unit : undefined;
  const recorded = record(scope, options?.attributes, name.length);
  enqueue(
    scope.invocation,
    METRICS,
    Object.assign(recorded, { type, name: snapshotText(name), value, unit }),
  );
}
