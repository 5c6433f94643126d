// One program for every runtime. It returns what it saw; the test checks that and what arrived.

import { createClient } from "kinglet";
import * as Sentry from "kinglet/serverless";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function runSuite(dsn) {
  Sentry.init({ dsn, initialScope: { tags: { shared: "yes" } } });
  Sentry.captureMessage("cold start");

  const circular = { password: "hunter2", text: "lone \ud83d", map: new Map([["a", 1n]]) };
  circular.self = circular;
  function explode() {
    throw new TypeError("explicit", { cause: new Error("cause") });
  }
  let delivery;
  try {
    explode();
  } catch (error) {
    const attachments = [{ filename: "a.bin", data: new Uint8Array([1, 10, 2]) }];
    delivery = await createClient({ dsn }).captureException(error, {
      extra: { circular },
      attachments,
    });
  }

  const handler = Sentry.wrapHandler(async (request) => {
    const id = new URL(request.url).pathname.slice(1);
    Sentry.setTag("id", id);
    await pause(10 - id);
    throw new Error(`request ${id}`);
  });
  const requests = Array.from({ length: 5 }, (_, id) => new Request(`https://shop.test/${id}`));
  const rethrown = await Promise.all(
    requests.map((request) => handler(request).catch((error) => error.message)),
  );

  const healthy = await Sentry.withTelemetryGuard("healthy", async (signal) => signal.aborted);
  const failing = await Sentry.withTelemetryGuard("failing", () =>
    Promise.reject(new Error("job")),
  ).catch((error) => error.message);
  const hanging = await Sentry.withTelemetryGuard(
    "hanging",
    (signal) => pause(400).then(() => signal.aborted),
    { platformTimeoutMs: 2050 },
  );
  return { status: delivery.status, rethrown, healthy, failing, hanging };
}
