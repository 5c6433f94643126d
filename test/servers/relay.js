import { execFileSync } from "node:child_process";
import { join } from "node:path";

export const venv = (name) => join(import.meta.dirname, ".venv/bin", name);

/** For each payload, as it was on the wire: what the normalizer refused or cut, or `null`. */
export function faultsIn(payloads) {
  const output = execFileSync(venv("python"), [join(import.meta.dirname, "normalize.py")], {
    input: `${payloads.join("\n")}\n`,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  return output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** The first item of each envelope that has reached an ingest, if it is of a kind that Relay normalizes. */
export const payloadsOf = (ingest) =>
  ingest.requests
    .filter(({ items }) => ["event", "feedback", "transaction"].includes(items[0][0].type))
    .map(({ body }) => body.toString().split("\n")[2]);
