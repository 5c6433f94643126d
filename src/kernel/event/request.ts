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

const DEFAULT_HEADERS = ["accept", "cf-ray", "content-type", "referer", "user-agent"];

export type RequestBasics = Required<Pick<RequestData, "method" | "url" | "headers">>;

/** The method, the URL, and the few headers that tell nothing about a person. */
export function basicsOf(request: RequestLike, moreHeaders: string[] = []): RequestBasics {
  const headers: Record<string, string> = {};
  DEFAULT_HEADERS.concat(moreHeaders).forEach((name) => {
    const value = request.headers.get(name.toLowerCase());
    if (value) headers[name] = value;
  });
  return { method: request.method, url: request.url, headers };
}
