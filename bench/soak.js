import { setTimeout as sleep } from "node:timers/promises";
import { watchHeap } from "./support/heap.js";
import { startIngest } from "./support/ingest.js";
import { ask, startWorkerd } from "./support/workerd.js";
import { buildWithWrangler } from "./support/wrangler.js";

const BATCH = 50;

/** A service binding makes each call a real invocation, with a real `ctx`. */
const CALLER = `export default { async fetch(_, env) {
  for (let n = 0; n < ${BATCH}; n++) await env.APP.fetch("https://shop.test/" + (n % 10 ? "" : "fail")).catch(() => {});
  return Response.json(null);
} };`;

async function soak(script, fate, total, envelopesEach = 0) {
  const warmUp = total / 10;
  const ingest = await startIngest({ fate: () => fate });
  const workers = [
    { name: "caller", script: CALLER, serviceBindings: { APP: "app" } },
    { name: "app", script, bindings: { SENTRY_DSN: ingest.dsn } },
  ];
  const miniflare = await startWorkerd(workers, { inspectorPort: 0 });
  try {
    const heap = await watchHeap(miniflare, "app");
    const run = async (requests) => {
      for (let done = 0; done < requests; done += BATCH) {
        const expected = ingest.requests + envelopesEach * BATCH;
        await ask(miniflare, "/");
        // Else the caller outruns ingest, and the heap shows that backlog.
        for (let waits = 0; ingest.requests < expected && waits < 200; waits++) await sleep(5);
      }
      await sleep(2500); // past the deadline of the last send
      return Math.round((await heap()) / 1000);
    };
    const heapKilobytes = [await run(warmUp), await run(total / 2), await run(total / 2)];
    return {
      heapKilobytes,
      requests: total,
      failures: (warmUp + total) / 10,
      subrequests: ingest.requests,
      arrived: ingest.events.size,
    };
  } finally {
    await miniflare.dispose();
    ingest.close();
  }
}

const LOGS = 100_000;

/** One invocation each: a socket with a log for each message, and a loop that its handler has left. */
const LONG_LIVED = `
  import { instrumentDurableObjectWithSentry, logger, withSentry } from "kinglet/cloudflare";
  const options = () => ({ maxSignalEnvelopes: Infinity });
  let wanted = 0;
  export const Room = instrumentDurableObjectWithSentry(options, class {
    isLooping = false;
    async loop() {
      for (let n = 0; ; ) {
        for (let batch = 0; batch < 100 && n < wanted; batch++) logger.info("turn " + n++);
        await scheduler.wait(5);
      }
    }
    fetch(request) {
      wanted += Number(new URL(request.url).search.slice(1));
      if (!this.isLooping) this.loop();
      this.isLooping = true;
      return Response.json(null);
    }
  });
  export default withSentry(options, { fetch(request, env) {
    if (!request.headers.get("upgrade")) return env.ROOM.getByName("a").fetch(request);
    const [client, server] = Object.values(new WebSocketPair());
    server.accept();
    server.addEventListener("message", ({ data }) => {
      logger.info("message " + data);
      if (data === "0") server.send("");
    });
    return new Response(null, { status: 101, webSocket: client });
  } });`;

async function logsOnSocket(miniflare) {
  const { webSocket } = await miniflare.dispatchFetch("https://shop.test/", {
    headers: { upgrade: "websocket" },
  });
  webSocket.accept();
  return async (count) => {
    for (let n = 1; n <= count; n++) {
      webSocket.send(`${n % 100}`);
      if (n % 100 === 0)
        await new Promise((resolve) =>
          webSocket.addEventListener("message", resolve, { once: true }),
        );
    }
  };
}

const logsInLoop = (miniflare) => (count) => ask(miniflare, `/?${count}`);

async function soakLongLived(script, startLogging) {
  const ingest = await startIngest({ fate: () => "accept" });
  const worker = {
    name: "app",
    script,
    bindings: { SENTRY_DSN: ingest.dsn },
    durableObjects: { ROOM: "Room" },
  };
  const miniflare = await startWorkerd([worker], { inspectorPort: 0 });
  try {
    const heap = await watchHeap(miniflare, "app");
    const log = await startLogging(miniflare);
    const run = async (count) => {
      const expected = ingest.logs + count;
      await log(count);
      for (let waits = 0; ingest.logs < expected && waits < 600; waits++) await sleep(50);
      return Math.round((await heap()) / 1000);
    };
    const heapKilobytes = [await run(LOGS / 10), await run(LOGS / 2), await run(LOGS / 2)];
    return {
      heapKilobytes,
      logs: LOGS + LOGS / 10,
      subrequests: ingest.requests,
      arrived: ingest.logs,
    };
  } finally {
    await miniflare.dispose();
    ingest.close();
  }
}

export async function measureLongLived() {
  const script = await buildWithWrangler(".tmp/bench/long-lived", LONG_LIVED);
  return {
    "An accepted socket": await soakLongLived(script, logsOnSocket),
    "A Durable Object's loop": await soakLongLived(script, logsInLoop),
  };
}

export async function measureSoak(script, withSignals) {
  return {
    healthy: await soak(script, "accept", 100_000),
    dead: await soak(script, "reset", 100_000),
    "healthy, with traces, logs and metrics": await soak(withSignals, "accept", 10_000, 3),
  };
}
