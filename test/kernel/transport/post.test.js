import { createClient } from "kinglet";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { connect, watchWarnings } from "../../support/client.js";
import { answer, startIngest } from "../../support/ingest.js";

let warnings;
beforeEach(() => {
  warnings = watchWarnings();
});

function fakeClock(toFake) {
  vi.useFakeTimers({ toFake });
  onTestFinished(() => vi.useRealTimers());
}

test("network errors are retried twice, with the same event id", async () => {
  const { ingest, client } = await connect({}, answer.reset, answer.reset);
  const { status, eventId } = await client.captureMessage("m");
  expect(status).toBe("sent");
  expect(ingest.requests.map(({ header }) => header.event_id)).toEqual([eventId, eventId, eventId]);

  ingest.answer = answer.reset;
  expect(await client.captureMessage("m")).toMatchObject({
    status: "failed",
    reason: "network_error",
  });
  expect(ingest.requests).toHaveLength(6);
});

test("an outage uses up the isolate's retries, and deliveries earn them back", async () => {
  const ingest = await startIngest();
  const capture = () => createClient({ dsn: ingest.dsn }).captureMessage("m");
  ingest.answer = answer.reset;
  for (let n = 0; n < 30; n++) await capture();
  expect(ingest.requests).toHaveLength(30 + 10);

  ingest.answer = answer.ok;
  await capture();
  ingest.answer = answer.reset;
  await capture();
  expect(ingest.requests).toHaveLength(40 + 1 + 2);
});

test.for([400, 401, 413, 500, 503])("status %i is final, and warned of", async (statusCode) => {
  const { ingest, client } = await connect({}, answer.status(statusCode));
  expect(await client.captureMessage("m")).toMatchObject({
    status: "failed",
    reason: "send_error",
    statusCode,
  });
  expect(ingest.requests).toHaveLength(1);
  expect(warnings()).toEqual([expect.stringContaining(`${statusCode}`)]);
});

test("retryStatuses are retried, but never into a rate limit", async () => {
  const { ingest, client } = await connect(
    { retryStatuses: [503, 429] },
    answer.status(503),
    answer.ok,
    answer.status(429),
  );
  expect((await client.captureMessage("m")).status).toBe("sent");
  expect((await client.captureMessage("m")).statusCode).toBe(429);
  expect(ingest.requests).toHaveLength(3);
});

test("the deadline aborts a stalled request", async () => {
  const { ingest, client } = await connect({ sendTimeoutMs: 500 }, answer.stall);
  expect(await client.captureMessage("m")).toMatchObject({
    status: "failed",
    reason: "network_error",
  });
  await expect.poll(() => ingest.requests.map(({ isClosed }) => isClosed)).toEqual([true]);
});

test("the deadline is 2 s, holds for a fetch that ignores its signal, and leaves no timer", async () => {
  fakeClock(["setTimeout", "clearTimeout", "Date"]);
  const onDelivery = vi.fn();
  const dsn = "https://key@timers.test/1";
  createClient({ dsn, onDelivery, fetch: () => new Promise(() => {}) }).captureMessage("m");
  await vi.advanceTimersByTimeAsync(1999);
  expect(onDelivery).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(onDelivery).toHaveBeenCalledOnce();

  // Another DSN, since the outage above may change how this one is sent.
  const client = createClient({ dsn: `${dsn}0`, fetch: async () => new Response() });
  const delivery = client.captureMessage("m");
  const flushed = client.flush(5000);
  expect(vi.getTimerCount()).toBe(2);
  expect([await flushed, (await delivery).status]).toEqual([true, "sent"]);
  expect(vi.getTimerCount()).toBe(0);
});

test.for([200, 429, 500])("the body of a %i is released", async (status) => {
  const cancel = vi.fn();
  const fetch = async () => new Response(new ReadableStream({ cancel }), { status });
  await createClient({ dsn: `https://key@bodies.test/${status}`, fetch }).captureMessage("m");
  expect(cancel).toHaveBeenCalledOnce();
});

test("a tunnel gets the DSN in the envelope, and the custom headers", async () => {
  const tunnel = await startIngest();
  const options = {
    dsn: "https://key:secret@sentry.test/9",
    tunnel: `${tunnel.origin}/t`,
    headers: { "x-gate": "open" },
  };
  await createClient(options).captureMessage("m");
  expect(tunnel.requests).toMatchObject([
    { url: "/t", header: { dsn: "https://key@sentry.test/9" }, headers: { "x-gate": "open" } },
  ]);
});

describe("rate limits", () => {
  const limits = (value, status = 200) => answer.status(status, { "x-sentry-rate-limits": value });
  const NOW = Date.UTC(2030, 0, 1);

  test.each([
    ["a bare 429", answer.status(429), 60],
    ["Retry-After", answer.status(429, { "retry-after": "7" }), 7],
    [
      "Retry-After as a date",
      answer.status(429, { "retry-after": new Date(NOW + 90_000).toUTCString() }),
      90,
    ],
    ["an unreadable Retry-After", answer.status(429, { "retry-after": "soon" }), 60],
    ["a limit on a 200", limits("30:error:key"), 30],
    ["fractions and spaces", limits("5:span:key, 2.5:default; error:org:quota"), 2.5],
    ["all categories", limits("600::organization"), 600],
    ["the longer of two", limits("50:error, 10:error, 20:"), 50],
    ["other categories", limits("60:monitor;novel:key", 429), 0],
    ["a trailing comma", limits("60:span:key, "), 0],
  ])("%s", async (_, respond, seconds) => {
    fakeClock(["Date"]);
    vi.setSystemTime(NOW);
    const { ingest, client } = await connect({}, respond);
    await client.captureMessage("first");
    if (seconds) {
      vi.setSystemTime(NOW + seconds * 1000 - 1);
      const later = await createClient({ dsn: ingest.dsn }).captureMessage("held");
      expect(later).toMatchObject({ status: "dropped", reason: "ratelimit_backoff" });
    }
    vi.setSystemTime(NOW + seconds * 1000);
    expect((await client.captureMessage("free")).status).toBe("sent");
    expect(ingest.requests).toHaveLength(2);
  });

  test("hold for one DSN only", async () => {
    const { ingest, client } = await connect({}, answer.status(429));
    await client.captureMessage("limited");
    expect((await createClient({ dsn: `${ingest.dsn}0` }).captureMessage("other")).status).toBe(
      "sent",
    );
  });

  test.for([200, 429])(
    "on attachments, in a %i, let events through and are counted",
    async (status) => {
      const { ingest, client } = await connect({}, limits("60:attachment", status));
      client.addAttachment({ filename: "a", data: "a" });
      for (const message of ["first", "second"]) {
        expect((await client.captureMessage(message)).status).toBe("sent");
      }
      expect(ingest.requests[1].items.map(([{ type }]) => type)).toEqual([
        "event",
        "client_report",
      ]);
      expect(ingest.items("client_report")[0].discarded_events).toEqual([
        { reason: "ratelimit_backoff", category: "attachment", quantity: 1 },
      ]);
    },
  );
});

describe("client reports", () => {
  const loseThree = async (options) => {
    const { ingest, client } = await connect(
      { ignoreErrors: ["noise"], ...options },
      answer.status(500),
    );
    for (const message of ["noise", "noise", "refused", "carrier", "after"])
      await client.captureMessage(message);
    return ingest;
  };

  test("ride along with the next event that arrives, once", async () => {
    const ingest = await loseThree();
    expect(ingest.requests).toHaveLength(3);
    expect(await ingest.take(1, "client_report")).toEqual([
      {
        discarded_events: [
          { reason: "ignored", category: "error", quantity: 2 },
          { reason: "send_error", category: "error", quantity: 1 },
        ],
      },
    ]);
  });

  test("can be turned off", async () => {
    expect((await loseThree({ sendClientReports: false })).items("client_report")).toEqual([]);
  });
});
