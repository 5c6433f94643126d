import { parseArgs } from "node:util";
import { repairName } from "../../../core/event/names.js";
import { parseDsn } from "../../../core/transport/dsn.js";
import { detectRelease } from "../../build/release.js";
import { messageOf, UsageError } from "../errors.js";
import { neverPrint, printWarning } from "../output.js";
import { type BuiltFile, discover } from "./discover.js";
import { mapNameOf } from "./source-map.js";
import { type BundleTarget, uploadBundle } from "./upload-bundle.js";
import { uploadByDsn } from "./upload-by-dsn.js";

const FLAGS = {
  dir: { type: "string" },
  dsn: { type: "string" },
  release: { type: "string" },
  dist: { type: "string" },
  org: { type: "string" },
  project: { type: "string" },
  url: { type: "string" },
  "best-effort": { type: "boolean", default: false },
  "dry-run": { type: "boolean", default: false },
} as const;

type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];

export async function upload(args: string[]): Promise<void> {
  const { values: flags } = parseArgs({ args, options: FLAGS });
  try {
    await uploadFolder(flags);
  } catch (error) {
    if (!flags["best-effort"] || error instanceof UsageError) throw error;
    printWarning(`source maps were not uploaded: ${messageOf(error)}`);
  }
}

async function uploadFolder(flags: Flags): Promise<void> {
  const token = variable("SENTRY_AUTH_TOKEN");
  if (token) neverPrint(token);
  const files = discover(flags.dir);
  warnOfTrouble(files);
  const release = repairName(flags, "release") ?? detectRelease();
  // A flag outranks a variable: a token left in the shell must not divert an upload to a DSN.
  if (token && !flags.dsn)
    return uploadBundle(files, { ...bundleTarget(flags, token), release }, flags["dry-run"]);

  const text = flags.dsn || variable("SENTRY_DSN") || variable("GLITCHREPLAY_DSN");
  if (!text)
    throw new Error(
      "nowhere to upload to: set SENTRY_AUTH_TOKEN, or give a DSN with --dsn or SENTRY_DSN",
    );
  const dsn = parseDsn(text);
  if (typeof dsn === "string") throw new Error(dsn);
  if (!release)
    throw new Error("an upload by DSN needs a release: pass --release or set SENTRY_RELEASE");
  return uploadByDsn(files, dsn, release, flags["dry-run"]);
}

function warnOfTrouble(files: BuiltFile[]): void {
  const firstByMapName = new Map<string, string>();
  for (const { name, map } of files) {
    if (!map.sourcesContent?.some((source) => typeof source === "string")) {
      printWarning(`${name}.map has no sources in it, so frames will show no source lines`);
    }
    const twin = firstByMapName.get(mapNameOf(name));
    if (twin)
      printWarning(
        `${twin} and ${name} share a base name: only debug IDs can tell their maps apart`,
      );
    else firstByMapName.set(mapNameOf(name), name);
  }
}

function bundleTarget(flags: Flags, token: string): BundleTarget {
  if (/[^!-~]/.test(token))
    throw new Error("SENTRY_AUTH_TOKEN holds a space or another character that no token has");
  const claims = claimsOf(token);
  const org = flags.org || variable("SENTRY_ORG") || claims.org;
  const project = flags.project || variable("SENTRY_PROJECT");
  const url = flags.url || variable("SENTRY_URL") || claims.url || "https://sentry.io";
  if (!org) throw new Error("no organization: pass --org or set SENTRY_ORG");
  if (!project) throw new Error("no project: pass --project or set SENTRY_PROJECT");
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Error(`"${url}" is not an http(s) URL`);
  return { token, org, project, url: new URL(url), dist: repairName(flags, "dist") };
}

/** An organization token is `sntrys_<base64 JSON>_<secret>`, and names its own server. */
function claimsOf(token: string): { org?: string; url?: string } {
  try {
    const encoded = /^sntrys_([^_]+)_/.exec(token)?.[1] ?? "";
    return { ...JSON.parse(Buffer.from(encoded, "base64").toString()) };
  } catch {
    return {};
  }
}

/** Without the spaces and quotes that pasting leaves. */
function variable(name: string): string | undefined {
  return process.env[name]?.replace(/^[\s"']+|[\s"']+$/g, "") || undefined;
}
