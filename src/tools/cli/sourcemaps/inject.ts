import { parseArgs } from "node:util";
import { writeAtomically } from "../files.js";
import { count, print } from "../output.js";
import { addDebugId } from "./debug-id.js";
import { discover, withScripts } from "./discover.js";
import { debugIdOf } from "./source-map.js";

export function inject(args: string[]): void {
  const { values } = parseArgs({ args, options: { dir: { type: "string" } } });
  const scripts = withScripts(discover(values.dir));
  let changed = 0;
  for (const script of scripts) {
    const { code, map, id } = addDebugId(script.code, script.map);
    const isDone = code === script.code && debugIdOf(script.map) === id;
    if (!isDone) {
      // The map goes first: it remembers its shift, should the command be stopped in between.
      writeAtomically(script.mapPath, JSON.stringify(map));
      writeAtomically(script.path, code);
      changed++;
    }
    print(`${id}  ${script.name}${isDone ? " (unchanged)" : ""}`);
  }
  print(
    `Injected ${count(changed, "script")}; ${scripts.length - changed} had a debug ID already.`,
  );
}
