import { inspect } from "node:util";
import axios from "axios";
import { extraErrorDataIntegration } from "kinglet";
import { expect, test } from "vitest";
import { eventFor } from "../support/client.js";
import { answer, serve, titleOf } from "../support/ingest.js";
import { startScenario } from "../support/scenario.js";

test("an axios error takes none of its request's secrets along", async () => {
  const origin = await serve((_, response) =>
    answer.status(401, { "set-cookie": "id=LEAK1" })(response),
  );
  const headers = {
    Authorization: "Bearer 42|LEAK2",
    Cookie: "theme=dark; a=LEAK3",
    "X-Api-Key": "LEAK4",
  };
  const error = await axios
    .post(
      `${origin}/login?access_token=LEAK5`,
      { user: "ann", password: "LEAK6" },
      { headers, proxy: false },
    )
    .catch((thrown) => thrown);
  const extra = { printed: inspect(error.config, { depth: 3 }), head: error.request._header };
  const event = await eventFor(
    error,
    { extra },
    { integrations: [extraErrorDataIntegration()], normalizeDepth: 8 },
  );
  expect(JSON.stringify(event).match(/.{0,60}LEAK\d/g)).toBeNull();
  expect([event.contexts.error.status, event.extra.head]).toEqual([
    401,
    expect.stringContaining("Host: 127.0.0.1"),
  ]);
});

test("a failed Drizzle query on D1 keeps its text, and loses its bound values", async () => {
  const app = await startScenario(
    `import { drizzle } from "drizzle-orm/d1";
    import { sqliteTable, text } from "drizzle-orm/sqlite-core";
    const users = sqliteTable("users", { email: text(), hash: text() });
    export default Sentry.withSentry(() => ({ integrations: [Sentry.extraErrorDataIntegration()] }), { async fetch(_, env) {
      try {
        await drizzle(env.DB).insert(users).values({ email: "LEAK@shop.test", hash: "two\\nLEAK" });
      } catch (error) {
        Sentry.addBreadcrumb({ message: error.stack, data: { error } });
        Sentry.setExtra("error", error);
        throw error;
      }
    } });`,
    { d1Databases: ["DB"] },
  );
  await app.text();
  const [event] = await app.ingest.take();
  expect(titleOf(event)).toBe(
    'Failed query: insert into "users" ("email", "hash") values (?, ?)\nparams: [Filtered]',
  );
  expect(JSON.stringify(event)).toContain("no such table");
  expect(JSON.stringify(event)).not.toContain("LEAK");
});
