// The size gate. A limit is a ceiling: a change that needs more room finds it elsewhere.
//
//   node bench/size.js [limits.json]

import { readFileSync } from "node:fs";
import { ENTRIES, measureSizes } from "./bundles.js";

const limits = JSON.parse(readFileSync(process.argv[2] ?? "size-limit.json", "utf8"));
const sizes = await measureSizes(
  Object.fromEntries(limits.map(({ name }) => [name, ENTRIES[name]])),
);

const bytes = (count) => `${count.toLocaleString("en")} B`.padStart(10);
console.log("Gzipped, added to a bare Worker       Size     Limit      Room");
for (const { name, limit } of limits) {
  const ceiling = Number.parseInt(limit, 10);
  const room = ceiling - sizes[name];
  const row = name.padEnd(32) + [sizes[name], ceiling, room].map(bytes).join("");
  console.log(room >= 0 ? row : `${row}  OVER`);
  if (!(room >= 0)) process.exitCode = 1;
}
