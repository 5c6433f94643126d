// The preset of `kinglet/tiny` and `kinglet/tiny/cloudflare`: the kernel, and little else.

import type { Client } from "../kernel/api.js";
import { openClient } from "../kernel/client.js";
import { basicsOf } from "../kernel/event/request.js";
import type { Invocation, Preset } from "../kernel/invocation.js";
import type { KernelOptions, Options } from "../kernel/options.js";
import { post, requestOnce } from "../kernel/transport/post.js";
import { copyEvent, summarizeValue } from "../parts/compact/copy.js";
import { snapshotBreadcrumb } from "../parts/compact/snapshot.js";
import { parseFrames } from "../parts/compact/stack.js";
import type { ClientOptions } from "../parts/options.js";
import { type Fields, read } from "../support/read.js";
import { warn } from "../support/warn.js";

/** Each option of the full preset that this one lacks is declared, so that the compiler objects. */
export type Lacking<Full> = { [Name in Exclude<keyof Full, keyof KernelOptions>]?: never };

export type TinyOptions = KernelOptions & Lacking<ClientOptions>;

export function warnOfLack(what: string): void {
  warn(`kinglet/tiny has no ${what}: import from kinglet or kinglet/cloudflare instead`);
}

const OPTIONS =
  /^(?:dsn|request|context|release|environment|dist|serverName|enabled|sampleRate|max(?:Breadcrumbs|EventsPerInvocation|EventBytes)|initialScope|before(?:Send|Breadcrumb)|onDelivery|tunnel|fetch|headers|sendTimeoutMs)$/;

/** These, such as `dataCollection`, may restrict what is sent in ways that only the full preset knows. */
const PRIVACY_OPTIONS = /data|integrations/i;

/** @internal */
interface Checked extends Options {
  omitsRequest?: boolean;
}

function checkOptions(given: unknown): Options {
  const options: Fields = {};
  for (const name in given as Fields) {
    const value = read(given, name);
    if (value === undefined || value === null) continue;
    if (OPTIONS.test(name)) options[name] = value;
    else {
      warnOfLack(`option ${name}`);
      if (PRIVACY_OPTIONS.test(name)) (options as Checked).omitsRequest = true;
    }
  }
  // A variable is always a string.
  options.enabled = !/false|0/i.test(`${options.enabled}`);
  return options;
}

export const TINY: Preset = {
  checkOptions,
  keepBreadcrumb: snapshotBreadcrumb,
  parseStack: parseFrames,
  summarize: summarizeValue,
  prepareEvent(event, { request, omitsRequest }: Checked) {
    if (request && !omitsRequest) event.request ??= basicsOf(request);
    return true;
  },
  sanitize: copyEvent,
  finishEvent({ contexts, tags }) {
    for (const name in contexts) contexts[name] ??= undefined;
    for (const name in tags) tags[name] = String(tags[name] ?? "") || undefined;
  },
  send(invocation, envelope) {
    if (envelope.attachments?.length) warnOfLack("attachments");
    const { ingest, options } = invocation as Required<Invocation>;
    return post(ingest, envelope, options, ["error"], (request) =>
      requestOnce(ingest, request, options),
    );
  },
};

/** A client with none of the methods that only the full preset's parts would heed. */
export type TinyClient = Omit<Client, "addAttachment" | "setAttribute" | "setAttributes">;

/** Creates a client. It does no I/O, so it is safe at module scope. */
export const createClient: (options?: TinyOptions) => TinyClient = /* @__PURE__ */ openClient.bind(
  undefined,
  TINY,
);
