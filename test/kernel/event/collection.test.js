import { captureMessage, fetchIntegration, tracingIntegration } from "kinglet/cloudflare";
import { expect, test } from "vitest";
import { connect, eventFor, watchWarnings } from "../../support/client.js";
import { serve } from "../../support/ingest.js";
import { invoke } from "../../support/invoke.js";

const request = new Request("https://shop.test/a?page=2&user%5Fname=ann", {
  headers: {
    accept: "*/*",
    referer: "https://shop.test/?from=mail",
    "x-tenant": "acme",
    "cf-connecting-ip": "203.0.113.9",
    cookie: "theme=dark; session=abc; visitor=0123456789abcdef",
  },
});

const F = "[Filtered]";
const DEFAULT = {
  query: "page=2&user%5Fname=ann",
  headers: "accept referer",
  referer: "https://shop.test/?from=mail",
};
const NONE = { query: "", headers: "" };

test.each([
  [{ dataCollection: {} }, DEFAULT],
  [{ dataCollection: { urlQueryParams: false, httpHeaders: false } }, NONE],
  [
    {
      dataCollection: { queryParams: "false", httpHeaders: { request: false }, userInfo: false },
      sendDefaultPii: true,
    },
    NONE,
  ],
  [{ dataCollection: false }, NONE],
  [{ requestDataOptions: {} }, NONE],
  [
    { dataCollection: { urlQueryParams: { allow: ["PAGE"] } } },
    { ...DEFAULT, query: "page=2", referer: "https://shop.test/" },
  ],
  [
    { dataCollection: { urlQueryParams: { deny: ["user_"] }, httpHeaders: { deny: ["refer"] } } },
    { query: "page=2", headers: "accept" },
  ],
  [
    { dataCollection: { httpHeaders: true } },
    { ...DEFAULT, headers: "accept cookie referer x-tenant" },
  ],
  [{ dataCollection: { userInfo: true } }, { ...DEFAULT, address: "203.0.113.9" }],
  [
    { dataCollection: { cookies: true } },
    { ...DEFAULT, cookies: { theme: "dark", session: F, visitor: F } },
  ],
  [
    { dataCollection: { cookies: { allow: ["visitor", "session"] } } },
    { ...DEFAULT, cookies: { session: F, visitor: "0123456789abcdef" } },
  ],
])("%j sends what it says", async (options, expected) => {
  const event = await eventFor("boom", undefined, {
    request,
    ...options,
    beforeSend: (each) => each,
  });
  const { url, headers, cookies } = event.request;
  const seen = {
    query: url.split("?")[1] ?? "",
    headers: Object.keys(headers).join(" "),
    referer: headers.referer,
  };
  expect({ ...seen, cookies, address: event.user?.ip_address }).toEqual(expected);
});

test("a query that is kept home is in no span and no breadcrumb either", async () => {
  const origin = await serve((_, response) => response.end());
  const options = {
    dataCollection: { urlQueryParams: false },
    tracesSampleRate: 1,
    integrations: [tracingIntegration(), fetchIntegration()],
  };
  const { ingest } = await invoke(
    () => fetch(`${origin}/a?name=ann`).then(() => captureMessage("m")),
    options,
  );
  const bodies = ingest.requests.map(({ body }) => `${body}`);
  expect(bodies.map((body) => [body.includes(`${origin}/a`), body.includes("ann")])).toEqual([
    [true, false],
    [true, false],
  ]);
});

test.each([
  [{ denyUrls: ["collection.test"] }, "ignored"],
  [{ allowUrls: [/other\.js/] }, "ignored"],
  [{ allowUrls: "collection", denyUrls: [] }, undefined],
])("%o goes by the file that threw", async (options, reason) => {
  const { client } = await connect(options);
  expect((await client.captureException(new Error("boom"))).reason).toBe(reason);
});

test("what only a preset does is warned of elsewhere", async () => {
  const warnings = watchWarnings();
  await connect({ dataCollection: { httpBodies: ["incomingRequest"] }, transportOptions: {} });
  expect(warnings()).toEqual([
    expect.stringContaining("transportOptions"),
    expect.stringContaining("httpBodies"),
  ]);
});
