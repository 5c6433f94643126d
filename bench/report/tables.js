import { table } from "./page.js";

export const LABELS = {
  kinglet: "Kinglet",
  toucan: "toucan-js",
  official: "@sentry/cloudflare",
  floor: "floor",
};

/** Each measure's title, and its target as a share of a peer's figure. */
export const MEASURES = {
  healthy: ["CPU, healthy request (µs)", 15, "official"],
  failing: ["CPU, failing request (µs)", 3],
  allocation: ["Allocated per error (kB)", 3],
  firstError: ["Load and first error (ms)", 4],
};

export const round = (value) => Number(value.toPrecision(value >= 100 ? 3 : 2));
const spread = ({ median, low, high }) => `${round(median)} (${round(low)}–${round(high)})`;
const share = (ours, theirs) => `1/${(theirs / ours).toFixed(1)}`;
const bytes = (count) => `${count.toLocaleString("en")} B`;

function comparison(results) {
  const rows = Object.entries(MEASURES).map(([key, [title, divisor, named]]) => {
    const row = results[key];
    const peer = named ?? (row.toucan.median < row.official.median ? "toucan" : "official");
    const verdict = row.kinglet.median * divisor <= row[peer].median ? "met" : "**missed**";
    const target = `1/${divisor} of ${LABELS[peer]}: ${verdict}, at ${share(row.kinglet.median, row[peer].median)}`;
    return [title, ...Object.keys(LABELS).map((name) => spread(row[name])), target];
  });
  return table(["", ...Object.values(LABELS), "Target"], rows);
}

function headline(results) {
  const { sizes } = results;
  const against = (row) =>
    ["official", "toucan"].map((peer) => share(row.kinglet.median, row[peer].median));
  return table(
    ["Kinglet's share of", LABELS.official, LABELS.toucan],
    [
      [
        "Size, gzipped",
        share(sizes.withSentry, sizes.official),
        share(sizes.createClient, sizes.toucan),
      ],
      ...Object.entries(MEASURES).map(([key, [title]]) => [
        title.replace(/ \(.*/, ""),
        ...against(results[key]),
      ]),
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
    soak: table(
      [
        "Ingest",
        "Heap at 0 / 50,000 / 100,000 requests (kB)",
        "Failures",
        "Subrequests",
        "Arrived",
      ],
      rowsOf(soak, (row) => [
        row.heapKilobytes.join(" / "),
        row.failures,
        row.subrequests,
        row.arrived,
      ]),
    ),
  };
}
