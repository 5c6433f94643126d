import { redactSecrets, scrub } from "kinglet";
import { expect, test } from "vitest";
import { eventFor } from "../../support/client.js";
import { titleOf } from "../../support/ingest.js";

test("scrub removes the keys and patterns that it is given", async () => {
  const beforeSend = scrub({ keys: ["date_of_birth", /^iban/gi], patterns: [/ACC-\d+/] });
  const extra = { a: [{ dateOfBirth: "1990", IBAN: "DE1", ibanOld: "DE2", city: "Bonn" }] };
  const event = await eventFor(new Error("ACC-1 to ACC-2, a@b.test"), { extra }, { beforeSend });
  expect(titleOf(event)).toBe("[Filtered] to [Filtered], a@b.test");
  expect(event.extra.a).toEqual([
    { dateOfBirth: "[Filtered]", IBAN: "[Filtered]", ibanOld: "[Filtered]", city: "Bonn" },
  ]);
});

test("scrub finds emails and IP addresses, and leaves their look-alikes", async () => {
  const gone = [
    "jo.ann+x@mail.shop.test",
    "jö%40shop.test",
    "203.0.113.9",
    "2001:db8::1",
    "2001:0db8:0:0:0:ff00:42:8329",
    "::1",
  ];
  const kept = ["Chrome/120.0.0.0", "12:30:45", "1.2.3.4.5", "hono@4.8.0", "std::vector", "a :: b"];
  const options = { beforeSend: scrub({ emails: true, ips: true }), release: "1.2.3.4" };
  const event = await eventFor("boom", { extra: { gone, kept } }, options);
  expect(event.extra).toEqual({ gone: gone.map(() => "[Filtered]"), kept });
  expect(event.release).toBe("1.2.3.4");
});

test("redactSecrets finds a value anywhere, encoded or cut short", async () => {
  const secret = 'sk/live "9f8e7d6c5b4a';
  const extra = {
    [secret]: 1,
    url: `https://a.test/${encodeURIComponent(secret)}?${new URLSearchParams({ v: secret })}`,
    json: JSON.stringify({ v: secret }),
    cut: `${"x".repeat(8175)}${secret}`,
  };
  const options = { beforeSend: redactSecrets([undefined, "", `${secret}\n`]) };
  const event = await eventFor(
    new Error(`bad ${secret} here`),
    { extra, tags: { t: secret } },
    options,
  );
  expect(titleOf(event)).toBe("bad [Filtered] here");
  expect(JSON.stringify(event)).not.toMatch(/sk\/live|sk%2F|9f8e/);
});
