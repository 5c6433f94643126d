import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { launch } from "../support/files.js";
import { answer, byTitle, startIngest, titleOf } from "../support/ingest.js";
import { installExample, lineThatThrew, MISSING_ORDER, SETUP_MS, shell, write } from "./apps.js";

let dir;
let buildLog;

async function start(env) {
  const ingest = await startIngest();
  const server = launch(
    process.execPath,
    ["node_modules/.bin/next", "start", "-p0", "-H127.0.0.1"],
    {
      cwd: dir,
      env: { SENTRY_DSN: ingest.dsn, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1", ...env },
    },
  );
  const [origin] = await server.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
  const get = async (path, init) => {
    const response = await fetch(origin + path, { redirect: "manual", ...init });
    await response.text();
    return response;
  };
  // The first answer shows that `register` has run.
  await get("/api/orders/1");
  const warnings = () =>
    server.output.stderr.split("\n").filter((line) => line.includes("[kinglet]"));
  return { ingest, origin, get, warnings };
}

const summaries = (events) =>
  events.map((event) => `${event.transaction}: ${titleOf(event)}`).sort();

beforeAll(async () => {
  dir = await installExample("nextjs");
}, SETUP_MS);

describe("as the example stands", () => {
  beforeAll(async () => {
    buildLog = await shell(
      "npm run build && npx kinglet sourcemaps inject --dir .next/server",
      dir,
    );
  }, SETUP_MS);

  test.each(["/orders", "/api/orders", "/api/edge"])(
    "under %s, what a request sets reaches its own error and no other",
    async (base) => {
      const { ingest, origin, get, warnings } = await start();
      await get(`${base}/1?user=first`);
      const users = ["alice", "bob", "carol", undefined];
      await Promise.all(users.map((user) => get(`${base}/${user}${user ? `?user=${user}` : ""}`)));
      const events = byTitle(await ingest.take(users.length));
      expect(users.map((user) => events[`Order ${user} is missing`].user?.id)).toEqual(users);
      expect(ingest.items()).toHaveLength(users.length);
      const event = events["Order alice is missing"];
      expect(event).toMatchObject({
        transaction: `GET ${base}/[id]`,
        request: { url: `${origin}${base}/alice?user=alice` },
        tags: { app: "shop" },
      });
      expect(lineThatThrew(event, join(dir, ".next/server"))).toMatch(MISSING_ORDER);
      expect(warnings()).toEqual([]);
    },
  );

  test("a wrapped throw is one event, control flow is none, and withScope works", async () => {
    const { ingest, origin, get, warnings } = await start();
    const statuses = [];
    for (const id of ["old", "gone", "2"]) statuses.push((await get(`/api/wrapped/${id}`)).status);
    statuses.push((await get("/api/edge/3", { method: "POST" })).status);
    statuses.push((await get("/account")).status);
    expect(statuses).toEqual([307, 404, 500, 500, 500]);
    await ingest.take(4);
    await ingest.take(5, "transaction");
    expect(ingest.items().map(titleOf).sort()).toEqual([
      "Looking an order up",
      "Order 2 is missing",
      "Order 3 is missing",
      "The session store is down",
    ]);
    const events = byTitle(ingest.items());
    const inRoute = {
      transaction: "GET /api/wrapped/[id]",
      request: { url: `${origin}/api/wrapped/2` },
    };
    expect(events["Looking an order up"]).toMatchObject({ ...inRoute, tags: { step: "lookup" } });
    expect(events["Order 2 is missing"]).toMatchObject(inRoute);
    expect(events["Order 2 is missing"].tags).toEqual({ app: "shop" });
    expect(ingest.items("transaction").map(({ transaction }) => transaction)).toContain(
      "GET /api/wrapped/[id]",
    );
    expect(warnings()).toEqual([]);
  });

  test("a server action and the Pages Router report with their own request's user", async () => {
    const { ingest, origin, get, warnings } = await start();
    const page = await (await fetch(`${origin}/checkout`)).text();
    const submit = (id, user) => {
      const body = new FormData();
      const action = /\$ACTION_ID_\w+/.exec(page)[0];
      for (const entry of Object.entries({ [action]: "", id, user })) body.set(...entry);
      return get("/checkout", { method: "POST", body, headers: { origin } });
    };
    expect((await submit("1", "first")).status).toBe(303);
    await Promise.all([
      submit("2", "alice"),
      get("/receipts/3?user=bob"),
      get("/api/receipts/4?user=carol"),
    ]);
    const events = await ingest.take(3);
    expect(events.map((event) => `${summaries([event])} for ${event.user.id}`).sort()).toEqual([
      "GET /api/receipts/[id]: Order 4 is missing for carol",
      "GET /receipts/[id]: Order 3 is missing for bob",
      "POST /checkout: Order 2 is missing for alice",
    ]);
    expect(warnings()).toEqual([]);
  });

  test("static routes stay static, and the edge build does not warn of Kinglet", async () => {
    const { get } = await start();
    for (const path of ["/", "/api/prices"]) {
      expect((await get(path)).headers.get("x-nextjs-cache"), path).toBe("HIT");
    }
    expect(buildLog).not.toMatch(/node_modules\/kinglet/);
  });

  test("a silent ingest delays no response", async () => {
    const { ingest, get } = await start();
    ingest.answer = answer.stall;
    expect((await get("/api/orders/2")).status).toBe(500);
    await expect
      .poll(() => ingest.requests.some(({ items }) => items[0][0].type === "event"))
      .toBe(true);
    expect(ingest.requests.filter(({ isClosed, isAccepted }) => isClosed && !isAccepted)).toEqual(
      [],
    );
  });
});

test(
  "with cacheComponents and the hooks of kinglet/serverless, prerendering is undisturbed",
  async () => {
    // Next.js allows neither `runtime` nor `revalidate` then.
    rmSync(join(dir, "app/api/edge"), { recursive: true });
    write(dir, {
      "instrumentation.js": `
        import { captureRequestError, init } from "kinglet/serverless";
        export const register = () => init();
        export const onRequestError = captureRequestError;`,
      "app/api/prices/route.js": `
        import { wrapHandler } from "kinglet/serverless";
        export const GET = wrapHandler(() => Response.json({ tea: 3 }));`,
      "app/api/who/route.js": `
        import { wrapHandler } from "kinglet/serverless";
        export const GET = wrapHandler((request) => Response.json(request.headers.get("host")));`,
    });
    const env = { CACHE_COMPONENTS: "1" };
    const duringBuild = await startIngest();
    await shell("npm run build", dir, { ...env, SENTRY_DSN: duringBuild.dsn });
    expect(duringBuild.items().filter(({ exception }) => exception)).toEqual([]);

    const { ingest, get } = await start(env);
    for (const path of ["/", "/api/prices"]) {
      expect((await get(path)).headers.get("x-nextjs-cache"), path).toBe("HIT");
    }
    await get("/api/orders/1?user=alice");
    await get("/orders/2");
    expect(summaries(await ingest.take())).toEqual(["GET /orders/[id]: Order 2 is missing"]);
    expect(ingest.items()[0].user).toBeUndefined();
  },
  SETUP_MS,
);
