import { getTraceData, metrics, setAttribute } from "kinglet/cloudflare";
import { expect, test } from "vitest";
import { watchWarnings } from "../../support/client.js";
import { valuesOf } from "../../support/ingest.js";
import { invoke } from "../../support/invoke.js";

test("each call is one entry, scrubbed and passed through its hook", async () => {
  const warnings = watchWarnings();
  const beforeSendMetric = (metric) => (metric.name === "dropped" ? null : metric);
  const { ingest, result } = await invoke(
    () => {
      setAttribute("region", "eu");
      metrics.count("orders");
      metrics.gauge("depth", 4242424242424242, { attributes: { token: "t" } });
      metrics.distribution("time", 1.5, { unit: "millisecond" });
      metrics.count("dropped");
      metrics.gauge("broken", Number.NaN);
      return getTraceData()["sentry-trace"].slice(0, 32);
    },
    { beforeSendMetric },
  );
  const entries = ingest.entries("trace_metric");
  expect(entries).toMatchObject([
    { type: "counter", name: "orders", value: 1, trace_id: result },
    { type: "gauge", name: "depth", value: 4242424242424242 },
    { type: "distribution", name: "time", value: 1.5, unit: "millisecond" },
  ]);
  expect(valuesOf(entries[1])).toMatchObject({ region: "eu", token: "[Filtered]" });
  expect(ingest.requests[0].items[0][0].content_type).toBe(
    "application/vnd.sentry.items.trace-metric+json",
  );
  expect(warnings()).toEqual([expect.stringContaining("finite number")]);
});
