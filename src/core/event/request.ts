import type { RequestData } from "./types.js";

/** What Kinglet reads of a `Request`. It never touches the body. */
export interface RequestLike {
  url: string;
  method: string;
  headers: {
    get(name: string): string | null | undefined;
    forEach(visit: (value: string, name: string) => void): void;
  };
}

export interface RequestOptions {
  /** The request that events describe. */
  request?: RequestLike;
  /** Request headers to send besides the default ones. */
  allowedHeaders?: string[];
  /** Sends every request header and the client's IP address. Secrets are still replaced. */
  sendDefaultPii?: boolean;
}

const DEFAULT_HEADERS = ["accept", "cf-ray", "content-type", "referer", "user-agent"];

export function describeRequest(options: RequestOptions): RequestData | undefined {
  const { request, allowedHeaders = [], sendDefaultPii } = options;
  if (!request) return;
  const names = [...DEFAULT_HEADERS, ...allowedHeaders];
  if (sendDefaultPii) {
    request.headers.forEach((_, name) => {
      names.push(name);
    });
  }
  const headers: Record<string, string> = {};
  for (const name of names) {
    const value = request.headers.get(name.toLowerCase());
    if (value) headers[name] = value;
  }
  return { method: request.method, url: request.url, headers };
}
