// What a fresh isolate pays, in instructions. Unlike CPU time, those repeat within about 1%.

import { publishHeadline } from "../report/headline.js";
import { publish } from "../report/page.js";
import { coldTable } from "../report/tables.js";
import { buildContenders } from "../support/contenders.js";
import { hasValgrind } from "./callgrind.js";
import { measureCold } from "./measure.js";

if (!hasValgrind()) {
  console.error("This benchmark counts instructions with valgrind, which is not installed.");
  process.exit(1);
}

const results = await measureCold(await buildContenders());
publish("cold", results, { cold: coldTable(results) });
publishHeadline();
