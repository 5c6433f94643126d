import type { PostOptions } from "../kernel/transport/types.js";

type Fetch = NonNullable<PostOptions["fetch"]>;

export interface SdkTransportOptions {
  headers?: Record<string, string>;
  fetchOptions?: object;
  fetch?: Fetch;
  /** toucan-js's name for `fetch`. */
  fetcher?: Fetch;
  /** Needless: nothing is buffered. */
  bufferSize?: number;
}

interface SdkTransport {
  send(envelope: never): PromiseLike<{ statusCode?: number } | undefined> | undefined;
}

export interface SdkSendingOptions {
  transportOptions?: SdkTransportOptions;
  /** Gets each envelope as Sentry's SDKs hold one, without its attachments. */
  transport?: (options: never) => SdkTransport;
}

/** The same choices as Kinglet's own `headers` and `fetch`. */
export function sendingOptionsOf({
  transport,
  transportOptions,
}: SdkSendingOptions): Pick<PostOptions, "headers" | "fetch"> {
  const { headers, fetchOptions, fetcher, fetch: send = fetcher } = transportOptions ?? {};
  if (transport) {
    return {
      fetch: (url, { body }) =>
        sendThrough(
          transport({ ...transportOptions, url, recordDroppedEvent() {} } as never),
          body,
        ),
    };
  }
  if (!fetchOptions) return { headers, fetch: send };
  return { headers, fetch: (url, init) => (send ?? fetch)(url, { ...fetchOptions, ...init }) };
}

async function sendThrough(transport: SdkTransport, body: string | Blob): Promise<Response> {
  const text = typeof body === "string" ? body : await body.text();
  const [json = ""] = text.split('\n{"type":"attachment"');
  const [header, ...lines] = json.split("\n").map((line) => JSON.parse(line));
  const items = lines.flatMap((line, index) => (index % 2 ? [] : [[line, lines[index + 1]]]));
  const result = await transport.send([header, items] as never);
  return new Response(null, { status: result?.statusCode ?? 200 });
}
