import { init, wrapHandler } from "kinglet/serverless";
import { expect, test } from "vitest";
import { eventFor, fail } from "../../support/client.js";
import { startIngest } from "../../support/ingest.js";

const dataCollection = { cookies: { allow: ["theme"] } };

test("repeated cookie headers from a load balancer are cookies of their own", async () => {
  const ingest = await startIngest();
  init({ dsn: ingest.dsn, dataCollection });
  const event = {
    httpMethod: "GET",
    path: "/",
    requestContext: { elb: {} },
    multiValueHeaders: { host: ["shop.test"], Cookie: ["theme=dark", "shapeless", "id=abc"] },
  };
  const context = {
    awsRequestId: "1",
    functionName: "shop",
    getRemainingTimeInMillis: () => 30_000,
  };
  await expect(wrapHandler(async () => fail())(event, context)).rejects.toThrow();
  expect((await ingest.take())[0].request.cookies).toEqual({ theme: "dark" });
});

test("so are those that a runtime has joined with a comma", async () => {
  const request = new Request("https://shop.test/", { headers: { cookie: "theme=a,b, id=abc" } });
  const event = await eventFor("boom", undefined, { request, dataCollection });
  expect(event.request.cookies).toEqual({ theme: "a,b" });
});
