import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { detectRelease } from "kinglet/build";
import { expect, test } from "vitest";
import { watchWarnings } from "../../support/client.js";
import { folderWith, kinglet } from "../../support/files.js";

test("the variables count in their order", () => {
  watchWarnings();
  const names = [
    "WORKERS_CI_COMMIT_SHA",
    "CF_PAGES_COMMIT_SHA",
    "GITHUB_SHA",
    "CI_COMMIT_SHA",
    "VERCEL_GIT_COMMIT_SHA",
  ];
  const env = Object.fromEntries(names.map((name, n) => [name, `${n}`.repeat(40)]));
  expect(detectRelease({ ...env, SENTRY_RELEASE: "shop@1.2.3+build" })).toBe("shop@1.2.3+build");
  expect(detectRelease({ ...env, SENTRY_RELEASE: "feat/x" })).toBe("feat-x");
  for (const [n, name] of names.entries()) {
    expect(detectRelease({ ...env, SENTRY_RELEASE: " " })).toBe(`${n}`.repeat(7));
    env[name] = "";
  }
});

test("the command falls back to git, and says when there is nothing", async () => {
  const cwd = folderWith({}, tmpdir());
  expect(await kinglet(["release"], { cwd })).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("SENTRY_RELEASE"),
  });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@shop.test", ...args], {
      cwd,
      encoding: "utf8",
      stdio: "pipe",
    });
  git("init");
  git("commit", "--allow-empty", "-m", "first");
  expect(await kinglet(["release"], { cwd })).toMatchObject({
    code: 0,
    stdout: `${git("rev-parse", "HEAD").slice(0, 7)}\n`,
  });
});

test.each([
  [[], "no command"],
  [["sourcemaps", "frob"], 'unknown command "sourcemaps frob"'],
  [["release", "--nope"], "--nope"],
  [["sourcemaps", "inject"], "--dir is required"],
  [["inbox", "--port", "x"], "--port"],
])("%j is a usage error", async (args, cause) => {
  const { code, stderr } = await kinglet(args);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(stderr).toContain("Usage:");
});
