import { parseArgs } from "node:util";
import { detectRelease } from "../build/release.js";
import { print } from "./output.js";

export function release(args: string[]): void {
  parseArgs({ args });
  const name = detectRelease();
  if (!name)
    throw new Error("no release: set SENTRY_RELEASE, or run in a git repository that has a commit");
  print(name);
}
