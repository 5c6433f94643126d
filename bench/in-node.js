import { execFileSync } from "node:child_process";
import { addedToBare } from "./support/statistics.js";

export const NO_COLLECTION = [
  "--expose-gc",
  "--min-semi-space-size=256",
  "--max-semi-space-size=256",
];

const allocationOf = (name) =>
  Number(execFileSync(process.execPath, [...NO_COLLECTION, "bench/allocation.js", name]));

export const measureAllocation = (names) => addedToBare(names, 5, allocationOf);
