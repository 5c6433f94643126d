import * as Sentry from "kinglet/serverless";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { fail, watchWarnings } from "../../support/client.js";
import { answer, crumbsOf, startIngest, thrownIn, titleOf } from "../../support/ingest.js";

let ingest;
let warnings;
beforeEach(async () => {
  warnings = watchWarnings();
  ingest = await startIngest();
  Sentry.init({ dsn: ingest.dsn });
});

const statuses = () => ingest.items("check_in").map(({ status }) => status);
const SHORT = { flushTimeoutMs: 2000, platformTimeoutMs: 2050 };

test("the monitor's settings reach Sentry, the runtime in whole minutes", async () => {
  const schedule = { type: "interval", value: 5, unit: "minute" };
  const onDrain = vi.fn();
  await Sentry.withTelemetryGuard("job", () => {}, {
    schedule,
    checkinMargin: 2,
    timezone: "UTC",
    recoveryThreshold: 3,
    maxRuntimeMs: 61_000,
    onDrain,
  });
  expect(ingest.items("check_in")[1].monitor_config).toEqual({
    schedule,
    checkin_margin: 2,
    timezone: "UTC",
    recovery_threshold: 3,
    max_runtime: 2,
  });
  expect(onDrain).toHaveBeenCalledExactlyOnceWith({
    outcome: "drained",
    durationMs: expect.any(Number),
  });
});

describe("a failed drain never reaches the caller", () => {
  test.for([answer.reset, answer.stall, answer.status(503)])(
    "nor do callbacks that throw (%#)",
    async (respond) => {
      ingest.answer = respond;
      const [onError, onDrain] = [vi.fn(fail), vi.fn(async () => fail())];
      expect(
        await Sentry.withTelemetryGuard("job", () => "result", {
          flushTimeoutMs: 300,
          onError,
          onDrain,
        }),
      ).toBe("result");
      expect(onError).toHaveBeenCalledExactlyOnceWith(expect.any(Error));
      expect(onDrain.mock.calls[0][0].outcome).toMatch(/failed|timeout/);
    },
  );

  test("by default it is one warning", async () => {
    ingest.answer = answer.status(502);
    await expect(Sentry.withTelemetryGuard("job", () => fail("own"))).rejects.toThrow("own");
    expect(warnings()).toEqual(["Telemetry was not delivered: 502"]);
  });

  test("a hook that hangs is a timeout", async () => {
    Sentry.init({ dsn: ingest.dsn, beforeSend: () => new Promise(() => {}) });
    const onDrain = vi.fn();
    await Sentry.withTelemetryGuard("job", () => Sentry.captureMessage("m"), {
      flushTimeoutMs: 50,
      onDrain,
    });
    expect(onDrain.mock.calls[0][0].outcome).toBe("timeout");
  });
});

describe("near the platform's limit", () => {
  test("a hanging handler is reported, and still ends with its own result", async () => {
    const [hang, drained] = [Promise.withResolvers(), Promise.withResolvers()];
    const guarded = Sentry.withTelemetryGuard(
      "job",
      (signal) => {
        Sentry.addBreadcrumb({ message: "calling upstream" });
        return hang.promise.then(() => signal.aborted);
      },
      { ...SHORT, onDrain: drained.resolve },
    );
    await drained.promise;
    const [event] = ingest.items();
    expect([thrownIn(event).type, crumbsOf(event)[0].message]).toEqual([
      "TimeoutError",
      "calling upstream",
    ]);
    expect(statuses()).toEqual(["in_progress", "error"]);
    hang.resolve();
    expect(await guarded).toBe(true);
    expect(statuses()).toEqual(["in_progress", "error"]);
  });

  test("a handler that passes its signal on fails once", async () => {
    const handler = (signal) =>
      new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    await expect(Sentry.withTelemetryGuard("job", handler, SHORT)).rejects.toMatchObject({
      name: "TimeoutError",
    });
    expect([ingest.items().length, statuses()]).toEqual([1, ["in_progress", "error"]]);
  });

  test("a handler that winds down on its signal is healthy", async () => {
    await Sentry.withTelemetryGuard(
      "job",
      (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve)),
      SHORT,
    );
    expect([ingest.items(), statuses()]).toEqual([[], ["in_progress", "ok"]]);
  });
});

describe("configuration", () => {
  test.each([
    [{ platformTimeoutMs: 30_000 }, /platformTimeoutMs \(30000\).*maxRuntimeMs \(30000\)/],
    [{ platformTimeoutMs: 1500 }, /platformTimeoutMs \(1500\).*flushTimeoutMs \(2000\)/],
    [{ flushTimeoutMs: Number.NaN }, /flushTimeoutMs.*NaN/],
    [{ maxRuntimeMs: "30s" }, /maxRuntimeMs.*30s/],
  ])("%o is refused before the handler starts", async (config, message) => {
    const handler = vi.fn();
    expect(() => Sentry.validateGuardConfig(config)).toThrow(message);
    await expect(Sentry.withTelemetryGuard("job", handler, config)).rejects.toThrow(message);
    expect([handler.mock.calls, ingest.requests]).toEqual([[], []]);
  });

  test("the presets are sound, and a long flush is warned of", () => {
    expect(Object.values(Sentry.guardPresets).map(Object.values)).toEqual([
      [500, 10_000, 8000],
      [1500, 20_000, 18_000],
      [2000, 30_000, 25_000],
    ]);
    Object.values(Sentry.guardPresets).forEach(Sentry.validateGuardConfig);
    expect(warnings()).toEqual([]);
    Sentry.validateGuardConfig({ flushTimeoutMs: 3001 });
    expect(warnings()).toEqual([expect.stringContaining("3001")]);
  });
});

test("a guard inside a wrapped handler shares its scope and reports once", async () => {
  const handler = Sentry.wrapHandler(() => {
    Sentry.setTag("outer", "yes");
    return Sentry.withTelemetryGuard("job", () => fail("once"));
  });
  await expect(handler()).rejects.toThrow("once");
  expect(ingest.items().map((event) => [titleOf(event), event.tags.outer])).toEqual([
    ["once", "yes"],
  ]);
});
