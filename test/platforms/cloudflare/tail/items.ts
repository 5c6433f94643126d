// Items that local workerd cannot produce. The type test holds them to Cloudflare's own types.

export function item(fields: Partial<TraceItem> = {}): TraceItem {
  return {
    scriptName: "shop",
    scriptVersion: { id: "version-1", tag: "v1" },
    entrypoint: "Api",
    outcome: "ok",
    event: null,
    eventTimestamp: 1_800_000_000_000,
    logs: [],
    exceptions: [],
    diagnosticsChannelEvents: [],
    executionModel: "stateless",
    truncated: false,
    cpuTime: 12,
    wallTime: 34,
    ...fields,
  };
}

export function exception(message: string): TraceException {
  return {
    name: "TypeError",
    message,
    stack: "    at pay (index.js:3:9)",
    timestamp: 1_800_000_000_500,
  };
}

export function fetchEvent(status?: number): TraceItemFetchEventInfo {
  const request: TraceItemFetchEventInfoRequest = {
    url: "https://shop.test/pay?token=short",
    method: "POST",
    headers: { "user-agent": "curl", "x-password": "hunter2", "cf-connecting-ip": "203.0.113.9" },
    cf: { colo: "AMS" },
    getUnredacted() {
      throw new Error("The unredacted request was asked for");
    },
  };
  return { request, response: status ? { status } : undefined };
}

export const TRIGGERS: [kind: string, event: TraceItem["event"], context: object][] = [
  ["fetch", fetchEvent(200), { colo: "AMS", status: 200 }],
  ["scheduled", { cron: "* * * * *", scheduledTime: 5 }, { cron: "* * * * *" }],
  ["alarm", { scheduledTime: new Date(0) }, { scheduled_time: "1970-01-01T00:00:00.000Z" }],
  ["queue", { queue: "jobs", batchSize: 3 }, { queue: "jobs", batch_size: 3 }],
  ["email", { mailFrom: "a@shop.test", rcptTo: "b@shop.test", rawSize: 9 }, { size: 9 }],
  ["rpc", { rpcMethod: "charge" }, { rpc_method: "charge" }],
  ["tail", { consumedEvents: [{ scriptName: "x" }] }, { batch_size: 1 }],
  [
    "websocket",
    { getWebSocketEvent: { webSocketEventType: "close", code: 1006, wasClean: false } },
    { code: 1006 },
  ],
  ["hibernate", { reason: "inactive" }, { reason: "inactive" }],
  ["other", {}, {}],
  ["unknown", null, {}],
];
