import { detach } from "../../support/read.js";

const DSN = /^(https?:\/\/)?(?:([\w-]*)[^@/]*@)?(.*?)(?:\/([\w-]+))?\/*(?:[?#].*)?$/i;

/** @internal */
export interface Dsn {
  /** The DSN without its deprecated secret part. */
  dsn: string;
  /** The public key. */
  sentryKey: string;
  /** The project's id. */
  projectRef: string;
  /** `scheme://host[/prefix]/api/{projectRef}` */
  api: string;
}

/** Parses a DSN as people paste it. If it is malformed, returns the cause, which never quotes it. */
export function parseDsn(text: string): Dsn | string {
  const [, anyCaseScheme, sentryKey, host, projectRef] = DSN.exec(
    text.replace(/[\s"'`\u201c\u201d]/g, ""),
  ) as string[];
  const scheme = anyCaseScheme?.toLowerCase();
  if (!scheme) return "the DSN has no http(s) scheme";
  if (!sentryKey) return "the DSN has no public key";
  if (!host) return "the DSN has no host";
  if (!projectRef) return "the DSN has no project id";
  const dsn = `${scheme}${sentryKey}@${host}/${projectRef}`;
  return {
    dsn,
    sentryKey: detach(sentryKey),
    projectRef,
    api: `${scheme}${host}/api/${projectRef}`,
  };
}
