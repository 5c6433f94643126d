import { detach } from "../../support/read.js";

const DSN = /^(https?:\/\/)?(?:([\w-]*)[^@/]*@)?(.*?)(?:\/([\w-]+))?\/*(?:[?#].*)?$/i;

/** @internal */
export interface Dsn {
  /** The DSN without its deprecated secret part. */
  dsn: string;
  publicKey: string;
  projectId: string;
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
  return {
    dsn,
    publicKey: detach(publicKey),
    projectId,
    api: `${scheme}${host}/api/${projectId}`,
  };
}
