import { execFileSync } from "node:child_process";
import { addedToBare } from "./support/statistics.js";

export const NO_COLLECTION = [
  "--expose-gc",
  "--min-semi-space-size=256",
  "--max-semi-space-size=256",
];

const inFreshProcess = (what, flags) => (name) =>
  Number(
    execFileSync(process.execPath, [...flags, "bench/fresh-process.js", what, name], {
      encoding: "utf8",
    }),
  );

export const measureAllocation = (names) =>
  addedToBare(names, 5, inFreshProcess("allocation", NO_COLLECTION));
export const measureFirstError = (names) =>
  addedToBare(names, 21, inFreshProcess("firstError", []));
