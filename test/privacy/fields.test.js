import { captureConsoleIntegration, captureMessage, consoleIntegration } from "kinglet/cloudflare";
import { expect, test, vi } from "vitest";
import { eventFor, eventOf } from "../support/client.js";
import { crumbsOf, titleOf } from "../support/ingest.js";
import { invoke } from "../support/invoke.js";

const F = "[Filtered]";
const CURSOR = "eyJpZCI6MTA0MiwiZGlyIjoibmV4dCJ9";

test.each([
  [
    { name: "Authorization", value: "abc" },
    { name: "Authorization", value: F },
  ],
  [
    { Value: "abc", Key: "DB_PASSWORD" },
    { Value: F, Key: "DB_PASSWORD" },
  ],
  [
    ["Host", "a", "Cookie", "b", "X-Api-Key", "my-token"],
    ["Host", "a", "Cookie", F, "X-Api-Key", F],
  ],
  [
    ["deploy", "--token", "abc", "--prod"],
    ["deploy", "--token", F, "--prod"],
  ],
  [
    ["password", "hunter"],
    ["password", F],
  ],
  [
    { query: "select ?", params: ["abc"] },
    { query: "select ?", params: F },
  ],
  [
    { pin: 1234, tokens: { access: "abc" }, card: 4242424242424242 },
    { pin: F, tokens: F, card: F },
  ],
])("%j has a secret", async (data, scrubbed) => {
  expect((await eventFor("boom", { extra: { data } })).extra.data).toEqual(scrubbed);
});

test.for([
  { name: "color", value: "red" },
  { name: "hasToken", value: true },
  {
    missing: ["password", "email"],
    more: ["password", "age", "city"],
    said: ["Invalid token", "again"],
  },
  { hasToken: false, token: null, secret: "", tokens: 4711, credentials: "same-origin" },
  { nextCursor: CURSOR, params: [1], orderId: 4222222222222 },
])("%j has none", async (data) => {
  expect((await eventFor("boom", { extra: { data } })).extra.data).toEqual(data);
});

test("the protocol's ids and names stay, even those that look like cards", async () => {
  const id = "4242424242424242";
  const trace = { trace_id: "a".repeat(32), span_id: id, parent_span_id: id };
  const hint = { user: { id }, contexts: { trace }, fingerprint: ["auth", "token"] };
  const names = { release: `shop@${id}`, dist: id };
  expect(await eventFor("boom", hint, names)).toMatchObject({ ...hint, ...names });
});

test("allowedKeys exempts a name everywhere, but no shape", async () => {
  const data = { promo_token: "SPRING", token: "abc", other: { promoToken: "Bearer abc" } };
  const event = await eventOf(
    (client) =>
      client
        .addBreadcrumb({ data: { data } })
        .captureMessage("/?promoToken=SPRING&token=abc", { extra: data }),
    { allowedKeys: ["promoToken"], beforeSend: (each) => each },
  );
  const expected = { promo_token: "SPRING", token: F, other: { promoToken: `Bearer ${F}` } };
  expect([titleOf(event), event.extra, crumbsOf(event)[0].data.data]).toEqual([
    `/?promoToken=SPRING&token=${F}`,
    expected,
    expected,
  ]);
  expect((await eventFor("boom", { extra: data })).extra.promo_token).toBe(F);
});

test("a console call's value goes with the label before it", async () => {
  vi.spyOn(console, "log").mockImplementation(() => {});
  const integrations = [consoleIntegration(), captureConsoleIntegration()];
  const { events } = await invoke(
    () => {
      console.log("the password:", "two words, more", "user:", "ann");
      console.log("token", "abc");
      console.log("Could not refresh the token:", new Error("refused"));
      captureMessage("last");
    },
    { integrations },
  );
  expect(JSON.stringify(events)).not.toMatch(/words|"abc/);
  expect(
    crumbsOf(events.find((event) => titleOf(event) === "last")).map(({ message }) => message),
  ).toEqual([
    `the password: ${F} user: ann`,
    `token ${F}`,
    "Could not refresh the token: Error: refused",
  ]);
});
