// By shape, since a library may replace the global classes with its own, as @hono/node-server does.

import { read } from "./read.js";

export function isRequest(value: unknown): value is Request {
  return typeof read(value, "method") === "string" && "bodyUsed" in Object(value);
}

export function isResponse(value: unknown): value is Response {
  return typeof read(value, "status") === "number" && "bodyUsed" in Object(value);
}
