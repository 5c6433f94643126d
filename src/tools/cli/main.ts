#!/usr/bin/env node
import { SDK_VERSION } from "../../core/support/sdk.js";
import { messageOf, UsageError } from "./errors.js";
import { inbox } from "./inbox/command.js";
import { printError } from "./output.js";
import { release } from "./release.js";
import { inject } from "./sourcemaps/inject.js";
import { upload } from "./sourcemaps/upload.js";

const USAGE = `Usage:
  kinglet inbox [--port 9797] [--dir .kinglet/inbox] [--json]
      Receives events and source maps on loopback, and prints the events.

  kinglet release
      Prints SENTRY_RELEASE, or else the short commit.

  kinglet sourcemaps inject --dir D
      Gives each script in D and its source map a debug ID.

  kinglet sourcemaps upload --dir D [--release R] [--best-effort] [--dry-run]
      With SENTRY_AUTH_TOKEN:  [--org O] [--project P] [--url U] [--dist D]
      With a DSN alone:        [--dsn DSN]`;

const COMMANDS = new Map<string, (args: string[]) => Promise<void> | void>([
  ["inbox", inbox],
  ["release", release],
  ["sourcemaps inject", inject],
  ["sourcemaps upload", upload],
]);

async function main(args: string[]): Promise<void> {
  if (args[0] === "help" || args.includes("--help") || args.includes("-h"))
    return console.log(USAGE);
  if (args[0] === "--version") return console.log(SDK_VERSION);
  const words = args[0] === "sourcemaps" ? 2 : 1;
  const name = args.slice(0, words).join(" ");
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError(name ? `unknown command "${name}"` : "no command given");
  await command(args.slice(words));
}

main(process.argv.slice(2)).catch((error) => {
  printError(`error: ${messageOf(error)}`);
  const isUsage = error instanceof UsageError || `${error?.code}`.startsWith("ERR_PARSE_ARGS");
  if (isUsage) console.error(`\n${USAGE}`);
  process.exitCode = isUsage ? 2 : 1;
});
