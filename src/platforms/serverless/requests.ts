import type { RequestLike } from "../../kernel/event/request.js";
import { type PlainHeaders, requestFromPlain } from "../../parts/event/plain-request.js";
import { read } from "../../support/read.js";
import { isWatchedRequest } from "./next/detect.js";

/** The value as a request, if it is a Web request or has the fields of one of Node's. */
export function requestOf(value: unknown): RequestLike | undefined {
  if (isWatchedRequest(value)) return;
  const [url, method, headers] = ["url", "method", "headers"].map((key) => read(value, key));
  if (typeof url !== "string" || typeof method !== "string" || typeof headers !== "object") return;
  if (typeof read(headers, "get") === "function") return value as RequestLike;
  const protocol = read(read(value, "socket"), "encrypted") ? "https" : "http";
  return withOrigin(requestFromPlain(url, method, headers as PlainHeaders), protocol);
}

/** Vercel's request context has the URL and the headers, but no method. */
export function requestInContext(context: object): RequestLike | undefined {
  const [url, headers] = [read(context, "url"), read(context, "headers")];
  if (typeof url !== "string" || typeof headers !== "object") return;
  return (
    requestOf(context) ?? withOrigin(requestFromPlain(url, "", headers as PlainHeaders), "https")
  );
}

/** Completes a path from the headers, those of a proxy in front first. */
export function withOrigin(request: RequestLike, protocol: string): RequestLike {
  const first = (name: string): string | undefined => request.headers.get(name)?.split(",")[0];
  const host = first("x-forwarded-host") ?? first("host");
  if (!host || !request.url.startsWith("/")) return request;
  return { ...request, url: `${first("x-forwarded-proto") ?? protocol}://${host}${request.url}` };
}
