import { LABELS, round } from "./tables.js";

const PANEL = { width: 420, height: 126, labelWidth: 130, barWidth: 190, rowHeight: 22 };
const COLUMNS = 2;

function panel([title, values], index) {
  const largest = Math.max(...Object.values(values));
  const rows = Object.entries(values).map(([name, value], row) => {
    const y = 26 + row * PANEL.rowHeight;
    const width = Math.max(1, Math.round((PANEL.barWidth * value) / largest));
    return [
      `<text y="${y + 12}">${LABELS[name]}</text>`,
      `<rect x="${PANEL.labelWidth}" y="${y}" width="${width}" height="15" fill="${LABELS[name].startsWith("Kinglet") ? "#d9730d" : "#9aa3ad"}"/>`,
      `<text x="${PANEL.labelWidth + width + 6}" y="${y + 12}">${round(value)}</text>`,
    ].join("");
  });
  const [x, y] = [
    16 + (index % COLUMNS) * PANEL.width,
    12 + Math.floor(index / COLUMNS) * PANEL.height,
  ];
  return `<g transform="translate(${x} ${y})"><text y="14" font-weight="bold">${title}</text>${rows.join("")}</g>`;
}

/** Bars for each measure, as SVG. */
export function chartOf(panels) {
  const size = `width="${COLUMNS * PANEL.width + 16}" height="${(panels.length / COLUMNS) * PANEL.height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12" fill="#1f2328">`,
    "<title>Kinglet beside toucan-js and @sentry/cloudflare. Less is better.</title>",
    `<rect ${size} fill="#fff"/>`,
    ...panels.map(panel),
    "</svg>\n",
  ].join("\n");
}
