import { execFileSync } from "node:child_process";
import { repairName } from "../../parts/event/names.js";

const COMMIT_VARIABLES = [
  "WORKERS_CI_COMMIT_SHA",
  "CF_PAGES_COMMIT_SHA",
  "GITHUB_SHA",
  "CI_COMMIT_SHA",
  "VERCEL_GIT_COMMIT_SHA",
];

const SHORT_SHA_LENGTH = 7;

/** `SENTRY_RELEASE`, else the short commit that the CI service names, else git's, else nothing. */
export function detectRelease(
  env: Record<string, string | undefined> = process.env,
): string | undefined {
  // Repaired as the client repairs it, so that uploads and events agree.
  const explicit = repairName({ release: env.SENTRY_RELEASE }, "release");
  if (explicit) return explicit;
  const commit = COMMIT_VARIABLES.map((name) => env[name]?.trim()).find(Boolean) ?? gitHead();
  return commit?.slice(0, SHORT_SHA_LENGTH);
}

function gitHead(): string | undefined {
  try {
    return execFileSync("git", ["rev-parse", "--verify", "HEAD"], {
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  } catch {
    return undefined;
  }
}
