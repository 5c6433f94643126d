import type { RequestLike } from "../../../kernel/event/request.js";
import type { Context } from "../../../kernel/event/types.js";
import { type PlainHeaders, requestFromPlain } from "../../../parts/event/plain-request.js";

/** The fields of every kind of trigger. Items carry no tag, so the fields tell the kinds apart. */
interface AnyTrigger {
  request?: { url?: string; method?: string; headers?: PlainHeaders; cf?: { colo?: string } };
  response?: { status?: number };
  cron?: string;
  scheduledTime?: number | Date;
  queue?: string;
  batchSize?: number;
  rcptTo?: string;
  rawSize?: number;
  rpcMethod?: string;
  consumedEvents?: unknown[];
  getWebSocketEvent?: { webSocketEventType?: string; code?: number; wasClean?: boolean };
  reason?: string;
}

export interface Trigger {
  kind: string;
  details?: Context;
  /** As the platform redacted it. `getUnredacted` is never called. */
  request?: RequestLike;
  status?: number;
}

export function readTrigger(event: AnyTrigger | null | undefined): Trigger {
  if (!event) return { kind: "unknown" };
  const {
    request,
    cron,
    scheduledTime,
    queue,
    rpcMethod,
    consumedEvents,
    getWebSocketEvent: socket,
  } = event;
  if (request) {
    const status = event.response?.status;
    const adapted = requestFromPlain(request.url, request.method, request.headers);
    const details = { status, colo: request.cf?.colo, ray_id: adapted.headers.get("cf-ray") };
    return { kind: "fetch", details, request: adapted, status };
  }
  if (cron !== undefined)
    return { kind: "scheduled", details: { cron, scheduled_time: scheduledTime } };
  if (scheduledTime) return { kind: "alarm", details: { scheduled_time: scheduledTime } };
  if (queue !== undefined)
    return { kind: "queue", details: { queue, batch_size: event.batchSize } };
  // The addresses are personal data, and stay out.
  if (event.rcptTo !== undefined) return { kind: "email", details: { size: event.rawSize } };
  if (rpcMethod !== undefined) return { kind: "rpc", details: { rpc_method: rpcMethod } };
  if (consumedEvents) return { kind: "tail", details: { batch_size: consumedEvents.length } };
  if (socket) {
    const details = {
      websocket_event: socket.webSocketEventType,
      code: socket.code,
      was_clean: socket.wasClean,
    };
    return { kind: "websocket", details };
  }
  if (event.reason !== undefined) return { kind: "hibernate", details: { reason: event.reason } };
  // `connect` and custom events have no fields.
  return { kind: "other" };
}
