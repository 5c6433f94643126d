// The events of API Gateway (both payload versions), function URLs and load balancers.

import type { RequestLike } from "../../../kernel/event/request.js";
import { type PlainHeaders, requestFromPlain } from "../../../parts/event/plain-request.js";
import { withOrigin } from "../requests.js";

interface HttpEvent {
  httpMethod?: string;
  path?: string;
  resource?: string;
  rawPath?: string;
  rawQueryString?: string;
  routeKey?: string;
  cookies?: string[];
  headers?: PlainHeaders | null;
  multiValueHeaders?: PlainHeaders | null;
  queryStringParameters?: Record<string, string> | null;
  multiValueQueryStringParameters?: Record<string, string[]> | null;
  requestContext?: { domainName?: string; elb?: object; http?: { method?: string } };
}

export interface HttpCall {
  request: RequestLike;
  /** As in `GET /orders/{id}`. Function URLs and load balancers have no routes. */
  route?: string;
}

/** Nothing for any other event, or for one that only looks like these. */
export function readHttpEvent(event: unknown): HttpCall | undefined {
  try {
    return parse(event as HttpEvent);
  } catch {
    return undefined;
  }
}

function parse(event: HttpEvent): HttpCall | undefined {
  const method = event.requestContext?.http?.method ?? event.httpMethod;
  const path = event.rawPath ?? event.path;
  if (typeof method !== "string" || typeof path !== "string") return;
  const query = event.rawQueryString ?? queryOf(event);
  const headers = {
    host: event.requestContext?.domainName,
    cookie: event.cookies?.join("; "),
    ...(event.headers ?? event.multiValueHeaders),
  };
  const request = requestFromPlain(query ? `${path}?${query}` : path, method, headers);
  const pattern = event.routeKey?.split(" ")[1] ?? event.resource;
  return { request: withOrigin(request, "https"), route: pattern && `${method} ${pattern}` };
}

function queryOf(event: HttpEvent): string {
  // A load balancer passes them on as they came. API Gateway decodes them.
  const encode = event.requestContext?.elb ? String : encodeURIComponent;
  return Object.entries(event.multiValueQueryStringParameters ?? event.queryStringParameters ?? {})
    .flatMap(([name, values]) => [values].flat().map((value) => `${encode(name)}=${encode(value)}`))
    .join("&");
}
