import { realpathSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { parseArgs } from "node:util";
import { messageOf } from "../errors.js";
import { writeAtomically } from "../files.js";
import { count, print } from "../output.js";
import { addDebugId, type Stamped } from "./debug-id.js";
import { type BuiltScript, discover, withScripts } from "./discover.js";
import { debugIdOf } from "./source-map.js";

const FLAGS = {
  dir: { type: "string", multiple: true, default: [] as string[] },
  "dry-run": { type: "boolean", default: false },
  // sentry-cli takes these for every command, so people's scripts have them here too.
  org: { type: "string", short: "o" },
  project: { type: "string", short: "p", multiple: true },
  release: { type: "string", short: "r" },
  url: { type: "string" },
  "auth-token": { type: "string" },
} as const;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function inject(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  await injectPaths([...values.dir, ...positionals], values["dry-run"]);
}

/** If any script is refused, none is changed. */
export async function injectPaths(paths: string[], isDryRun = false): Promise<void> {
  const scripts = withScripts(discover(paths));
  refuseSharedMaps(scripts);
  const plans = scripts.map((script) => ({ script, ...stamp(script) }));
  let changed = 0;
  for (const { script, code, map, id } of plans) {
    const isDone = code === script.code && debugIdOf(script.map) === id;
    if (!isDone && !isDryRun) {
      await uninterrupted(() => {
        // The map goes first: it remembers its shift, should the command be killed in between.
        writeAtomically(realpathSync(script.mapPath), JSON.stringify(map));
        writeAtomically(realpathSync(script.path), code);
      });
    }
    if (!isDone) changed++;
    print(`${id}  ${script.name}${isDone ? " (unchanged)" : ""}`);
  }
  const verb = isDryRun ? "Would inject" : "Injected";
  print(`${verb} ${count(changed, "script")}; ${scripts.length - changed} had a debug ID already.`);
}

function stamp({ name, code, map }: BuiltScript): Stamped {
  try {
    return addDebugId(code, map);
  } catch (error) {
    throw new Error(`${name} cannot be injected: ${messageOf(error)}`);
  }
}

/** A map has one ID. Copies of one script may share it, since they get the same. */
function refuseSharedMaps(scripts: BuiltScript[]): void {
  const firstByMap = new Map<string, BuiltScript>();
  for (const script of scripts) {
    const path = realpathSync(script.mapPath);
    const first = firstByMap.get(path) ?? script;
    if (first.code !== script.code) {
      throw new Error(`${first.name} and ${script.name} differ, but name the same source map`);
    }
    firstByMap.set(path, first);
  }
}

/** A signal that has a listener waits for the event loop, so it cannot strand a temporary file. */
async function uninterrupted(write: () => void): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of SIGNALS) process.on(signal, note);
  try {
    write();
    // Signals are read between two turns.
    await setImmediate();
    await setImmediate();
  } finally {
    for (const signal of SIGNALS) process.off(signal, note);
  }
  if (received) process.kill(process.pid, received);
}
