// Samples a process's native stacks with Linux's perf, and sorts them by the kind of work.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

const RECORDING = ".tmp/bench/perf.data";
const ATTACH_MS = 500;

/** A sample is of the first kind that matches what its innermost JavaScript has called. */
const KINDS = {
  "Collecting garbage": /Scaveng|MarkCompact|CollectGarbage|Sweep|ConcurrentMarking|cppgc/,
  "Compiling functions": /CompileLazy|Baseline(Batch)?Compiler|maglev::|compiler::/,
  "Compiling and running patterns": /RegExp/,
  "Taking and printing stacks": /ErrorUtils::|ErrorStackGetter/,
  "Serializing JSON": /JsonStringif/,
  "workerd's APIs: storage, timers, requests": /workerd/,
  "Other JavaScript and its built-ins": /(?:)/,
};

/** Compiled code has no symbols. A pattern's is told apart by its caller. */
const JAVASCRIPT = /\[unknown\](?!\n.*RegExp)|InterpreterEntry|BaselineOutOfLine/;

export function hasPerf() {
  try {
    execFileSync("perf", ["stat", "-e", "cpu-clock", "true"], { stdio: "ignore" });
    return true;
  } catch {
    return false;
  }
}

/** The percentage of the process's samples of each kind, while `work` runs. */
export async function profile(pid, work) {
  const args = ["record", "-e", "cpu-clock", "-F", "4000", "-g", "-o", RECORDING, "-p", pid];
  const recorder = spawn("perf", args, { stdio: "ignore" });
  const closed = once(recorder, "close");
  try {
    await sleep(ATTACH_MS);
    await work();
  } finally {
    recorder.kill("SIGINT");
    await closed;
  }
  const stacks = execFileSync("perf", ["script", "-i", RECORDING, "-F", "ip,sym"], {
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "ignore"],
  })
    .split("\n\n")
    .filter((stack) => stack.trim());
  if (!stacks.length) throw new Error("perf recorded no samples");

  const kinds = stacks.map((stack) => {
    const [called] = stack.split(JAVASCRIPT, 1);
    return Object.keys(KINDS).find((kind) => KINDS[kind].test(called));
  });
  const shareOf = (kind) => (100 * kinds.filter((each) => each === kind).length) / kinds.length;
  return Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, Math.round(shareOf(kind))]));
}
