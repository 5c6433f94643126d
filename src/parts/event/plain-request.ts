import type { RequestLike } from "../../kernel/event/request.js";

export type PlainHeaders = Record<string, string | string[] | undefined>;

/** Adapts a request that comes as plain data, as in Node, Next.js and tail items. */
export function requestFromPlain(url = "", method = "", plain?: PlainHeaders | null): RequestLike {
  const headers = new Map<string, string>();
  for (const [name, value] of Object.entries(plain ?? {})) {
    const lower = name.toLowerCase();
    if (value) headers.set(lower, [value].flat().join(lower === "cookie" ? "; " : ","));
  }
  return { url, method, headers };
}
