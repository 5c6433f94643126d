import { createClient } from "kinglet";
import { expect, test, vi } from "vitest";
import { watchWarnings } from "../../support/client.js";
import { startIngest } from "../../support/ingest.js";

test.for([
  " DSN ",
  '"DSN"',
  "'DSN'\r\n",
  "DSN/",
  "DSN?timeout=5",
  "DSN/#prod",
  "\ufeffDSN",
  "“DSN”",
])("a DSN pasted as %j works", async (shape) => {
  const ingest = await startIngest();
  const { status } = await createClient({ dsn: shape.replace("DSN", ingest.dsn) }).captureMessage(
    "hi",
  );
  expect([status, ingest.requests[0].url.split("?")[0]]).toEqual(["sent", "/api/42/envelope/"]);
});

test.each([
  ["HTTPS://key@host.test/7", "https://host.test/api/7"],
  ["https://key@host.test/my-shop?to=/a@b", "https://host.test/api/my-shop"],
  ["https://key@host.test/0", "https://host.test/api/0"],
  ["https://key:secret@host.test:8443/a/1/7", "https://host.test:8443/a/1/api/7"],
  ["http://key:@[::1]:9000/18446744073709551615", "http://[::1]:9000/api/18446744073709551615"],
])("%s reports to %s", async (dsn, api) => {
  const fetch = vi.fn(async () => new Response());
  await createClient({ dsn, fetch }).captureMessage("hi");
  expect(fetch.mock.calls[0][0]).toContain(`${api}/envelope/?sentry_version=7&sentry_key=key&`);
});

test.each([
  ["key@host.test/1", "scheme"],
  ["https://host.test/1", "public key"],
  ["https://key@/1", "host"],
  ["https://key@host.test/", "project id"],
])("the malformed %s warns once of its %s", async (dsn, cause) => {
  const warnings = watchWarnings();
  createClient({ dsn });
  const delivery = await createClient({ dsn }).captureMessage("hi");
  expect(delivery).toMatchObject({ status: "dropped", reason: "disabled" });
  expect(warnings()).toEqual([expect.stringContaining(cause)]);
});

test("no options at all, or a DSN that is no string, never throw", async () => {
  watchWarnings();
  for (const options of [undefined, null, { dsn: {} }, { dsn: 7 }, { dsn: Object.create(null) }]) {
    expect((await createClient(options).captureMessage("hi")).reason).toBe("disabled");
  }
});
