// Options as JavaScript and variables give them.

import { createClient } from "kinglet";
import { expect, test } from "vitest";
import { connect, eventFor, watchWarnings } from "../support/client.js";
import { answer, crumbsOf, startIngest, titleOf } from "../support/ingest.js";
import { startScenario } from "../support/scenario.js";

const request = new Request("https://shop.test/", {
  headers: { "cf-connecting-ip": "203.0.113.9", "x-a": "1", "x-b": "2" },
});

test.each([
  [{ enabled: "false" }, "disabled"],
  [{ enabled: " FALSE\n" }, "disabled"],
  [{ enabled: 0 }, "disabled"],
  [{ enabled: "true" }, "sent"],
  [{ sampleRate: "0" }, "sample_rate"],
  [{ ignoreErrors: /boo/ }, "ignored"],
  [{ ignoreErrors: "boom" }, "ignored"],
  [{ ignoreErrors: [undefined, "", "other"] }, "sent"],
  [{ integrations: { name: "Drop", processEvent: () => null } }, "event_processor"],
  [{ maxEventBytes: null, beforeSend: false, maxBreadcrumbs: null }, "sent"],
  [{ sendTimeoutMs: "200", fetch: () => new Promise(() => {}) }, "network_error"],
])("%o is understood", async (options, result) => {
  const warnings = watchWarnings();
  const { client } = await connect({ ...options, onDelivery() {} });
  const { status, reason } = await client.captureException(new Error("boom"));
  expect([reason ?? status, warnings()]).toEqual([result, []]);
});

test("so are the options that shape an event", async () => {
  const options = { request, sendDefaultPii: "false", allowedHeaders: "x-a, x-b", release: 7 };
  expect(await eventFor("boom", undefined, options)).toSatisfy(
    (event) =>
      !event.user &&
      event.release === "7" &&
      Object.keys(event.request.headers).join() === "x-a,x-b",
  );
  const headers = new Headers({ "User-Agent": "own" });
  const { ingest, client } = await connect({ retryStatuses: "503", headers }, answer.status(503));
  expect((await client.captureMessage("m")).status).toBe("sent");
  expect(ingest.requests[1].headers["user-agent"]).toBe("own");
});

test.each([
  ["sampleRate", ""],
  ["sendDefaultPii", "no"],
  ["maxEventBytes", 10],
  ["maxBreadcrumbs", Number.NaN],
  ["sendTimeoutMs", "2s"],
  ["maxValueLength", -1],
  ["beforeSend", "scrub"],
  ["ignoreErrors", [{}]],
  ["tunnel", true],
  ["headers", "secret"],
])("%s: %j warns once by name, and the default applies", async (name, value) => {
  const warnings = watchWarnings();
  await connect({ [name]: value });
  const { ingest, client } = await connect({ request, [name]: value });
  await client.addBreadcrumb({ message: "crumb" }).captureException(new Error("boom"));
  const [event] = ingest.items();
  expect([titleOf(event), crumbsOf(event).length, event.user]).toEqual(["boom", 1, undefined]);
  expect(warnings()).toEqual([expect.stringContaining(`option ${name} `)]);
});

test("a DSN may stand in place of the options, and options in place of their callback", async () => {
  const { dsn } = await startIngest();
  expect((await createClient(dsn).captureMessage("m")).status).toBe("sent");
  const app = await startScenario(`
    const forms = [(env) => env.SENTRY_DSN, { release: "object" }, () => ({ enabled: "false" })];
    export default { fetch(...args) {
      for (const [n, form] of forms.entries()) Sentry.withSentry(form, { fetch: () => new Response(Sentry.captureMessage(String(n))) }).fetch(...args);
      return new Response();
    } };`);
  await app.text();
  expect((await app.expectTitles("0", "1"))[1].release).toBe("object");
});
