import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const PAGES = ["docs/performance.md", "README.md"];

export const isSaving = process.argv.includes("--save");

export function table(header, rows) {
  return [header, header.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

/**
 * Prints the results, as JSON with `--json`. With `--save` it also stores them under docs/, and
 * puts each block between its `<!-- name -->` marks in the pages.
 */
export function publish(name, results, blocks) {
  const json = `${JSON.stringify(results, null, 2)}\n`;
  console.log(process.argv.includes("--json") ? json : Object.values(blocks).join("\n\n"));
  if (!isSaving) return;
  mkdirSync("docs/results", { recursive: true });
  writeFileSync(`docs/results/${name}.json`, json);
  fillPages(blocks);
}

export const savedResults = (name) => JSON.parse(readFileSync(`docs/results/${name}.json`, "utf8"));

export function fillPages(blocks) {
  for (const page of PAGES) {
    const text = readFileSync(page, "utf8").replace(
      /<!-- (\w+) -->\n[\s\S]*?<!-- end -->/g,
      (old, block) => (blocks[block] ? `<!-- ${block} -->\n${blocks[block]}\n<!-- end -->` : old),
    );
    writeFileSync(page, text);
  }
}
