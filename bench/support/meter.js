// workerd's own CPU time, from /proc.

import { readdirSync, readFileSync } from "node:fs";
import { startWorkerd } from "./workerd.js";

const readTasks = (pid, file) =>
  readdirSync(`/proc/${pid}/task`).map((task) =>
    readFileSync(`/proc/${pid}/task/${task}/${file}`, "utf8"),
  );

function childProcesses() {
  return readdirSync("/proc").filter((pid) => {
    try {
      return (
        readFileSync(`/proc/${pid}/status`, "utf8").match(
          /^Name:\tworkerd[\s\S]*^PPid:\t(\d+)/m,
        )?.[1] === `${process.pid}`
      );
    } catch {
      return false;
    }
  });
}

/** All threads count, the garbage collector's too. Time spent waiting on a timer does not. */
export function cpuMicroseconds(pid) {
  return readTasks(pid, "schedstat").reduce(
    (sum, line) => sum + Number.parseInt(line, 10) / 1000,
    0,
  );
}

export async function startMetered(workers) {
  const before = childProcesses();
  const miniflare = await startWorkerd(workers);
  return { miniflare, pid: childProcesses().find((pid) => !before.includes(pid)) };
}
