import { detach } from "../support/read.js";

const DSN = /^(https?:\/\/)?(?:([\w-]*)[^@/]*@)?(.*?)(?:\/([\w-]+))?\/*(?:[?#].*)?$/i;

/** @internal */
export interface Dsn {
  /** The DSN without its deprecated secret part. */
  dsn: string;
  publicKey: string;
  projectId: string;
  /** Only sentry.io names it, as in `o123.ingest.sentry.io`. */
  orgId?: string;
  /** `scheme://host[/prefix]/api/{projectId}` */
  api: string;
}

/** Parses a DSN as people paste it. If it is malformed, returns the cause, which never quotes it. */
export function parseDsn(text: string): Dsn | string {
  const [, anyCaseScheme, publicKey, host, projectId] = DSN.exec(
    text.replace(/[\s"'`\u201c\u201d]/g, ""),
  ) as string[];
  const scheme = anyCaseScheme?.toLowerCase();
  if (!scheme) return "the DSN has no http(s) scheme";
  if (!publicKey) return "the DSN has no public key";
  if (!host) return "the DSN has no host";
  if (!projectId) return "the DSN has no project id";
  const dsn = `${scheme}${publicKey}@${host}/${projectId}`;
  const orgId = /^o(\d+)\./.exec(host)?.[1];
  return {
    dsn,
    publicKey: detach(publicKey),
    projectId,
    orgId,
    api: `${scheme}${host}/api/${projectId}`,
  };
}
