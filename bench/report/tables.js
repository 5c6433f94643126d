import { table } from "./page.js";

export const LABELS = {
  tiny: "Kinglet tiny",
  kinglet: "Kinglet",
  toucan: "toucan-js",
  official: "@sentry/cloudflare",
  floor: "floor",
};

export const MEASURES = {
  firstError: "An isolate's first caught error (ms)",
  secondError: "Its second error (ms)",
  firstHealthy: "Its first healthy request (ms)",
  healthy: "Healthy request, warm (µs)",
  scope: "The same with a filled scope (µs)",
  failing: "Failing request, warm (µs)",
  allocation: "Allocated per error (kB)",
};

export const COLD_MEASURES = {
  start: "Start",
  caught: "A first caught error",
  secrets: "The same with secrets in it",
  startAndCaught: "Start and a first caught error",
  startAndUncaught: "Start and a first uncaught error",
};

export const round = (value) => Number(value.toPrecision(value >= 100 ? 3 : 2));
const spread = ({ median, low, high }) => `${round(median)} (${round(low)}–${round(high)})`;
const bytes = (count) => `${count.toLocaleString("en")} B`;

function byContender(title, measures, results, format) {
  const rows = Object.entries(measures).map(([key, measure]) => [
    measure,
    ...Object.keys(LABELS).map((name) => format(results[key][name])),
  ]);
  return table([title, ...Object.values(LABELS)], rows);
}

export const coldTable = (results) =>
  byContender("Millions of instructions", COLD_MEASURES, results, (figure) => figure.toFixed(1));

export function tablesOf(results) {
  const { machine, sizes, stages, growth, hostile, soak, longLived } = results;
  const medians = (row, keys) => keys.map((key) => round(row[key].median));
  const rowsOf = (group, cells) =>
    Object.entries(group).map(([name, row]) => [name, ...cells(row)]);
  return {
    machine: `Measured on ${machine}.`,
    comparison: byContender("", MEASURES, results, spread),
    signals: table(
      ["CPU (µs)", LABELS.kinglet, LABELS.official],
      ["sampled", "unsampled"].map((key) => [key, ...Object.values(results[key]).map(spread)]),
    ),
    sizes: table(
      ["Bundle", "Gzipped"],
      Object.entries(sizes).map(([name, size]) => [LABELS[name] ?? `\`${name}\``, bytes(size)]),
    ),
    stages: table(
      [
        "Event",
        "JSON",
        "Frames, seen before (µs)",
        "Frames, never seen (µs)",
        "Copy and scrub (µs)",
        "Stringify (µs)",
      ],
      rowsOf(stages, (row) => [
        bytes(row.bytes),
        ...medians(row, ["framesSeen", "framesNew", "copy", "stringify"]),
      ]),
    ),
    growth: table(
      ["Input", "Envelope", "Time (µs)", "Allocated (kB)"],
      rowsOf(growth, (row) => [bytes(row.bytes), ...medians(row, ["microseconds", "kilobytes"])]),
    ),
    hostile: table(
      ["Repeated text", "ns a character, 8,000 long", "80,000 long"],
      Object.entries(hostile).map(([unit, costs]) => [`\`${JSON.stringify(unit)}\``, ...costs]),
    ),
    longLived: table(
      ["One invocation", "Logs", "Heap at the start / half / end (kB)", "Subrequests", "Arrived"],
      rowsOf(longLived, (row) => [
        row.logs,
        row.heapKilobytes.join(" / "),
        row.subrequests,
        row.arrived,
      ]),
    ),
    soak: table(
      [
        "Ingest",
        "Requests",
        "Heap at the start / half / end (kB)",
        "Failures",
        "Subrequests",
        "Arrived",
      ],
      rowsOf(soak, (row) => [
        row.requests,
        row.heapKilobytes.join(" / "),
        row.failures,
        row.subrequests,
        row.arrived,
      ]),
    ),
  };
}
