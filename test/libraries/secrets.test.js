import { inspect } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import axios from "axios";
import { jwtVerify, SignJWT } from "jose";
import { createClient, extraErrorDataIntegration } from "kinglet";
import * as tiny from "kinglet/tiny";
import { expect, test } from "vitest";
import { eventFor } from "../support/client.js";
import { answer, serve, startIngest, titleOf } from "../support/ingest.js";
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

/** All that a preset sends of an error which is captured, logged and attached. */
async function sentOf(create, error) {
  const ingest = await startIngest();
  const more = create === createClient && { integrations: [extraErrorDataIntegration()] };
  await create({ dsn: ingest.dsn, ...more }).captureException(error, { extra: { error } });
  return `${ingest.requests[0].body}`;
}

const PRESETS = [
  ["full", createClient],
  ["tiny", tiny.createClient],
];

test.for(PRESETS)("%s: jose's error for an expired JWT has no claims", async ([, create]) => {
  const key = new Uint8Array(32);
  const jwt = await new SignJWT({ email: "LEAK@shop.test" })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime(1)
    .sign(key);
  const sent = await sentOf(create, await jwtVerify(jwt, key).catch((error) => error));
  expect([sent.includes("LEAK"), sent.includes('"claim":"exp"')]).toEqual([false, true]);
});

test("a row that Postgres refuses is not sent, but the constraint is", async () => {
  const database = new PGlite();
  await database.exec("create table users (email text, hash text, name text not null)");
  const error = await database
    .query("insert into users values ($1, $2, null)", [
      "ann@shop.test",
      `$2b$10$${"LEAK".repeat(13)}`,
    ])
    .catch((thrown) => thrown);
  await database.close();
  expect(error.detail).toContain("LEAK");
  for (const [, create] of PRESETS) {
    const sent = await sentOf(create, error);
    expect([sent.includes("LEAK"), sent.includes("not-null constraint")]).toEqual([false, true]);
  }
});

test("better-auth's session token, a key in KV, is in no span", async () => {
  const app = await startScenario(
    `import { betterAuth } from "better-auth";
    import { memoryAdapter } from "@better-auth/memory-adapter";
    const options = () => ({ tracesSampleRate: 1, integrations: [Sentry.tracingIntegration(), Sentry.bindingsIntegration()] });
    export default Sentry.withSentry(options, { async fetch(_, { KV }) {
      const { api } = betterAuth({
        baseURL: "https://shop.test", secret: "made-up-".repeat(5), telemetry: { enabled: false },
        database: memoryAdapter({ user: [], account: [], session: [], verification: [] }),
        emailAndPassword: { enabled: true },
        secondaryStorage: { get: (key) => KV.get(key), set: (key, value) => KV.put(key, value), delete: (key) => KV.delete(key) },
      });
      const { headers, response } = await api.signUpEmail({ body: { name: "Ann", email: "ann@shop.test", password: "made-up-password" }, returnHeaders: true });
      const { session } = await api.getSession({ headers: new Headers({ cookie: headers.get("set-cookie") }) });
      return Response.json([response.token, session.token]);
    } });`,
    { kvNamespaces: ["KV"] },
  );
  const [token, found] = await app.json();
  const [{ spans }] = await app.ingest.take(1, "transaction");
  expect(found).toBe(token);
  expect(`${app.ingest.requests[0].body}`).not.toContain(token);
  expect(new Set(spans.flatMap(({ data }) => data["cache.key"]))).toEqual(
    new Set(["[Filtered]", "active-sessions-[Filtered]", "revoked-sessions-before-[Filtered]"]),
  );
});
