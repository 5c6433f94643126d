import { remember } from "../../support/remember.js";
import { SDK_CLIENT } from "../../support/sdk.js";
import { shared } from "../../support/shared.js";
import { warn } from "../../support/warn.js";
import { type Dsn, parseDsn } from "./dsn.js";

/** What an isolate knows about one DSN. It is plain data, so requests may share it. @internal */
export interface Ingest extends Dsn {
  envelopeUrl: string;
  /** When each category's rate limit ends, in epoch milliseconds. `""` stands for all. */
  limits: Map<string, number>;
}

const ingestByDsn = /* @__PURE__ */ shared("ingests", () => new Map<string, Ingest>());

export function findIngest(dsn: string | undefined): Ingest | undefined {
  if (!dsn) return;
  const known = ingestByDsn.get(dsn);
  if (known) return known;
  const parsed = typeof dsn === "string" ? parseDsn(dsn) : "the DSN is no string";
  if (typeof parsed === "string") {
    warn(`Reporting is off: ${parsed}`);
    return;
  }
  const envelopeUrl = `${parsed.api}/envelope/?sentry_version=7&sentry_key=${parsed.sentryKey}&sentry_client=${SDK_CLIENT}`;
  return remember(ingestByDsn, dsn, { ...parsed, envelopeUrl, limits: new Map() });
}
