import { captureCheckIn } from "kinglet";
import { createQueueConsumer, queueFallback } from "kinglet/queue";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { connect, fail, watchWarnings } from "../../../support/client.js";
import { answer, startIngest, titleOf } from "../../../support/ingest.js";
import { startWorker } from "../../../support/workerd.js";

beforeEach(() => void watchWarnings());

/** A message as version 1 of the format has it. Every later release must deliver this. */
const version1 = (fields) => ({
  version: 1,
  storedAt: Date.now(),
  header: { event_id: "e".repeat(32) },
  type: "event",
  payload: new TextEncoder().encode('{"message":"größe","timestamp":1}'),
  attachments: [{ filename: "a.txt", contentType: "text/plain", data: new Uint8Array([65]) }],
  ...fields,
});

/** Returns what became of each message: "ack", or the seconds until its retry. */
async function consume(dsn, bodies, attempts = 1) {
  const fates = bodies.map(() => []);
  const messages = bodies.map((body, n) => ({
    body,
    attempts,
    ack: () => fates[n].push("ack"),
    retry: ({ delaySeconds }) => fates[n].push(delaySeconds),
  }));
  await createQueueConsumer({ dsn, sendTimeoutMs: 1000 }).queue({ messages }, {});
  return fates.flat();
}

test("through an outage, a real Queue delivers every event with its id and time", async () => {
  const ingest = await startIngest();
  ingest.answer = answer.status(503);
  const source = `
    import { createClient } from "kinglet";
    import { createQueueConsumer, queueFallback } from "kinglet/queue";
    export default {
      ...createQueueConsumer({ retryDelaySeconds: 1 }),
      async fetch(request, env) {
        const client = createClient({ dsn: env.SENTRY_DSN, fallback: queueFallback(env.REPORTS) });
        // The largest event, in the characters that JSON and a structured clone like least.
        for (let n = 0; n < 100; n++) client.setExtra("e" + n, "€" + 'x"'.repeat(n ? 3000 : 0));
        client.addAttachment({ filename: "small", data: "s" }).addAttachment({ filename: "large", data: new Uint8Array(2e5) });
        return Response.json(await client.captureException(new Error("Bearer abc123")));
      },
    };`;
  const worker = await startWorker(ingest, source, {
    queueProducers: { REPORTS: "reports" },
    queueConsumers: { reports: { maxBatchTimeout: 0, maxRetries: 100 } },
  });
  const deliveries = [await worker.json(), await worker.json()];
  expect(deliveries.map(({ status }) => status)).toEqual(["queued", "queued"]);
  await expect.poll(() => ingest.requests.length).toBeGreaterThanOrEqual(4);
  ingest.answer = answer.ok;

  const events = await ingest.take(2);
  expect(events.map(({ event_id }) => event_id).sort()).toEqual(
    deliveries.map(({ eventId }) => eventId).sort(),
  );
  expect(events).toContainEqual(ingest.requests[0].items[0][1]);
  expect([titleOf(events[0]), ingest.items("attachment").length]).toEqual(["Bearer [Filtered]", 2]);
  expect(ingest.requests[0].body.length - 2e5).toBeGreaterThan(85_000);
});

describe("the fallback", () => {
  test.each([
    ["a reset", answer.reset, "queued"],
    ["a timeout", answer.stall, "queued"],
    ["a 500", answer.status(500), "queued"],
    ["a 400", answer.status(400), "failed"],
    ["a 429", answer.status(429), "dropped"],
    ["a 200", answer.ok, "sent"],
  ])("after %s", async (_, respond, status) => {
    const send = vi.fn();
    const { ingest, client } = await connect({
      fallback: queueFallback({ send }),
      sendTimeoutMs: 1000,
    });
    ingest.answer = respond;
    expect((await client.captureMessage("m")).status).toBe(status);
    expect(send.mock.calls.map(([{ version }]) => version)).toEqual(status === "queued" ? [1] : []);
  });

  test.for([{ send: async () => fail("Queue is full") }, undefined])(
    "says why when the Queue fails too (%#)",
    async (queue) => {
      const { client } = await connect({ fallback: queueFallback(queue) }, answer.status(503));
      expect(await client.captureMessage("m")).toMatchObject({
        status: "failed",
        statusCode: 503,
        error: { message: expect.stringContaining("Queue") },
      });
    },
  );

  test("takes a closing check-in, but no opening one", async () => {
    const { ingest, client } = await connect({ fallback: queueFallback({ send() {} }) });
    ingest.answer = answer.status(503);
    const deliveries = await Promise.all(
      ["in_progress", "ok"].map((status) => captureCheckIn(client, { monitorSlug: "job", status })),
    );
    expect(deliveries.map(({ status }) => status)).toEqual(["failed", "queued"]);
  });
});

describe("the consumer", () => {
  test("delivers a version 1 message whole, and only to its own DSN", async () => {
    const [ingest, other] = [await startIngest(), await startIngest()];
    expect(
      await consume(ingest.dsn, [
        version1({ dsn: other.dsn, header: { event_id: "e".repeat(32), dsn: other.dsn } }),
      ]),
    ).toEqual(["ack"]);
    expect(ingest.requests[0].header).toEqual({
      event_id: "e".repeat(32),
      sent_at: expect.any(String),
    });
    expect(ingest.requests[0].items).toEqual([
      [{ type: "event" }, { message: "größe", timestamp: 1 }],
      [
        { type: "attachment", length: 1, filename: "a.txt", content_type: "text/plain" },
        Buffer.from("A"),
      ],
    ]);
    expect(other.requests).toEqual([]);
  });

  test("decides on each message by itself", async () => {
    const ingest = await startIngest();
    ingest.answer = (response, { header }) => answer.status(Number(header.event_id))(response);
    const bodies = [200, 503, 400, 413, 408].map((status) =>
      version1({ header: { event_id: `${status}` } }),
    );
    const others = [
      null,
      "text",
      { version: 1 },
      version1({ attachments: 5 }),
      version1({ version: 2 }),
    ];
    expect(await consume(ingest.dsn, [...bodies, ...others])).toEqual([
      "ack",
      5,
      "ack",
      "ack",
      5,
      "ack",
      "ack",
      "ack",
      "ack",
      5,
    ]);
  });

  test("backs off, up to an hour", async () => {
    const ingest = await startIngest();
    ingest.answer = answer.status(500);
    const delays = await Promise.all(
      [1, 2, 3, 99].map((attempts) => consume(ingest.dsn, [version1()], attempts)),
    );
    expect(delays.flat()).toEqual([5, 10, 20, 3600]);
  });

  test("waits out a rate limit without sending", async () => {
    const ingest = await startIngest(answer.status(429, { "retry-after": "600" }));
    const delays = [
      ...(await consume(ingest.dsn, [version1()])),
      ...(await consume(ingest.dsn, [version1()])),
    ];
    expect(delays).toEqual([expect.closeTo(600, -2), expect.closeTo(600, -2)]);
    expect(ingest.requests).toHaveLength(1);
  });

  test("replays a fresh check-in and an old event, but no stale check-in", async () => {
    const ingest = await startIngest();
    const storedAt = Date.now() - 61_000;
    expect(
      await consume(ingest.dsn, [
        version1({ type: "check_in" }),
        version1({ storedAt }),
        version1({ type: "check_in", storedAt }),
      ]),
    ).toEqual(["ack", "ack", "ack"]);
    expect([ingest.items("check_in").length, ingest.items().length]).toEqual([1, 1]);
  });

  test("keeps messages while it has no DSN", async () => {
    expect(await consume(undefined, [version1()])).toEqual([5]);
  });
});
