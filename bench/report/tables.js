import { table } from "./page.js";

export const LABELS = {
  kinglet: "Kinglet",
  toucan: "toucan-js",
  official: "@sentry/cloudflare",
  floor: "floor",
};

/** Each measure's title, and its budget as a share of the better peer's figure. */
export const MEASURES = {
  firstError: ["An isolate's first error (ms)", 0.9],
  secondError: ["Its second error (ms)"],
  firstHealthy: ["Its first healthy request (ms)", 1],
  load: ["Loading it (ms)"],
  healthy: ["Healthy request, warm (µs)", 1],
  scope: ["The same with a filled scope (µs)", 1],
  failing: ["Failing request, warm (µs)", 1 / 3],
  allocation: ["Allocated per error (kB)", 1 / 3],
};

export const HEADLINES = [
  "firstError",
  "secondError",
  "load",
  "firstHealthy",
  "healthy",
  "failing",
];

const SIGNALS_SHARE = 0.2;
const SIZE_CEILINGS = { createClient: 9500, withSentry: 12_500, signals: 18_000, compat: 24_000 };

export const round = (value) => Number(value.toPrecision(value >= 100 ? 3 : 2));
const spread = ({ median, low, high }) => `${round(median)} (${round(low)}–${round(high)})`;
const bytes = (count) => `${count.toLocaleString("en")} B`;

const verdict = (ours, limit, shown = round(limit)) =>
  `${shown}: ${ours <= limit ? "met" : "**missed**"}`;

function comparison(results) {
  const rows = Object.entries(MEASURES).map(([key, [title, share]]) => {
    const row = results[key];
    const better = Math.min(row.toucan.median, row.official.median);
    const budget = share ? verdict(row.kinglet.median, share * better) : "";
    return [title, ...Object.keys(LABELS).map((name) => spread(row[name])), budget];
  });
  return table(["", ...Object.values(LABELS), "Budget"], rows);
}

function headline(results) {
  const names = ["kinglet", "toucan", "official"];
  const { withSentry, createClient, toucan, official } = results.sizes;
  const kilobytes = (size) => (size / 1000).toFixed(0);
  return table(
    ["Less is better", ...names.map((name) => LABELS[name])],
    [
      ...HEADLINES.map((key) => [
        MEASURES[key][0],
        ...names.map((name) => round(results[key][name].median)),
      ]),
      ["Size of the wrapper, gzipped (kB)", kilobytes(withSentry), "", kilobytes(official)],
      ["Size of an explicit client, gzipped (kB)", kilobytes(createClient), kilobytes(toucan), ""],
    ],
  );
}

export function tablesOf(results) {
  const { machine, sizes, stages, growth, hostile, soak } = results;
  const medians = (row, keys) => keys.map((key) => round(row[key].median));
  const rowsOf = (group, cells) =>
    Object.entries(group).map(([name, row]) => [name, ...cells(row)]);
  return {
    machine: `Measured on ${machine}.`,
    headline: headline(results),
    comparison: comparison(results),
    signals: table(
      ["CPU (µs)", LABELS.kinglet, LABELS.official, "Budget"],
      ["sampled", "unsampled"].map((key) => {
        const [ours, theirs] = Object.values(results[key]);
        return [
          key,
          spread(ours),
          spread(theirs),
          verdict(ours.median, SIGNALS_SHARE * theirs.median),
        ];
      }),
    ),
    sizes: table(
      ["Bundle", "Gzipped", "Ceiling"],
      Object.entries(sizes).map(([name, size]) => {
        const ceiling = SIZE_CEILINGS[name];
        return [
          LABELS[name] ?? `\`${name}\``,
          bytes(size),
          ceiling ? verdict(size, ceiling, bytes(ceiling)) : "",
        ];
      }),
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
      ["Input", "Envelope", "Time (µs)", "Allocated (kB)", "Target"],
      rowsOf(growth, (row) => [
        bytes(row.bytes),
        ...medians(row, ["microseconds", "kilobytes"]),
        row.microseconds.median < 2000 && row.kilobytes.median < 1000 ? "met" : "**missed**",
      ]),
    ),
    hostile: table(
      ["Repeated text", "ns a character, 8,000 long", "80,000 long"],
      Object.entries(hostile).map(([unit, costs]) => [`\`${JSON.stringify(unit)}\``, ...costs]),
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
