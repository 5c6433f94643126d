// Builds examples/worker minified, runs it on workerd, fails one request and shows the report.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";

const KINGLET = "dist/cli/main.js";
const WRANGLER = "node_modules/wrangler/bin/wrangler.js";

const env = {
  ...process.env,
  SENTRY_RELEASE: process.env.SENTRY_RELEASE || "kinglet-demo",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_HIDE_BANNER: "true",
};

const step = (title) => console.log(`\n== ${title}`);
const node = (args, stdout = "inherit") =>
  execFileSync(process.execPath, args, { env, stdio: ["ignore", stdout, "inherit"] });

async function startInbox(dir) {
  const child = spawn(process.execPath, [KINGLET, "inbox", "--port", "0", "--dir", dir], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout).on("line", (line) => console.log(line));
  const [banner] = await once(lines, "line");
  const stop = () => child.kill() && once(child, "close");
  const hasShownTrace = new Promise((resolve) => {
    lines.on("line", (line) => /^ {2}\|.*ERROR/.test(line) && setTimeout(resolve, 50));
  });
  return { hasShownTrace, dsn: banner.match(/http:\S+/)[0], stop };
}

/** Resolves with what the Worker's `onDelivery` logged. */
async function failOneRequest(out, dsn, isDone) {
  const report = Promise.withResolvers();
  const trace = Promise.withResolvers();
  const worker = new Miniflare(
    convertV4MiniflareOptions({
      cf: false,
      modules: true,
      modulesRoot: out,
      scriptPath: join(out, "index.js"),
      compatibilityDate: "2026-12-08",
      bindings: { SENTRY_DSN: dsn, SENTRY_RELEASE: env.SENTRY_RELEASE },
      handleStructuredLogs({ message }) {
        if (message.startsWith("report:")) report.resolve(message.trim());
        else if (message.startsWith("transaction:")) trace.resolve();
        else if (message.startsWith("[kinglet]")) console.log(message);
      },
    }),
  );
  try {
    const response = await worker.dispatchFetch(
      "https://shop.test/checkout?coupon=SPRING&token=hunter2",
    );
    await response.text();
    setTimeout(report.resolve, 10_000, "report: none").unref();
    const result = await report.promise;
    // The trace and the logs follow the error.
    if (result === "report: sent")
      await Promise.race([isDone ?? trace.promise, delay(5000, 0, { ref: false })]);
    return result;
  } finally {
    await worker.dispose();
  }
}

mkdirSync(".tmp", { recursive: true });
const dir = mkdtempSync(".tmp/demo-");
const out = join(process.cwd(), dir, "out");
const inbox = env.SENTRY_DSN ? undefined : await startInbox(join(dir, "inbox"));
try {
  step("Build the example, minified");
  node(
    [WRANGLER, "deploy", "--dry-run", "--config", "examples/worker/wrangler.json", "--outdir", out],
    "ignore",
  );
  node([KINGLET, "sourcemaps", "inject", "--dir", out]);

  step("Upload its source map");
  if (inbox) node([KINGLET, "sourcemaps", "upload", "--dir", out, "--dsn", inbox.dsn]);
  else if (env.SENTRY_AUTH_TOKEN)
    node([KINGLET, "sourcemaps", "upload", "--dir", out, "--best-effort"]);
  else
    console.log(
      "Skipped: set SENTRY_AUTH_TOKEN, SENTRY_ORG and SENTRY_PROJECT for readable frames.",
    );

  step("Fail a request on workerd");
  const report = await failOneRequest(out, inbox?.dsn ?? env.SENTRY_DSN, inbox?.hasShownTrace);
  console.log(report);
  if (report !== "report: sent") process.exitCode = 1;
} finally {
  await inbox?.stop();
  rmSync(dir, { recursive: true, force: true });
}
