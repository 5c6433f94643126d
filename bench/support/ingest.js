import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * An ingest on loopback. `fate` is asked for each request: "accept", "reset" or "refuse". An item
 * arrives after half of `latencyMs`, if its sender is still connected, and is answered after the rest.
 */
export async function startIngest({ fate = () => "accept", latencyMs = 0 } = {}) {
  const ingest = {
    events: new Set(),
    closedRuns: new Set(),
    openedRuns: new Set(),
    requests: 0,
    logs: 0,
    fate,
  };
  const travel = () => latencyMs && new Promise((resolve) => setTimeout(resolve, latencyMs / 2));
  const server = createServer(async (request, response) => {
    ingest.requests++;
    const body = await text(request).catch(() => "");
    await travel();
    if (!body || response.socket?.destroyed !== false) return;
    const outcome = ingest.fate();
    if (outcome === "reset") return response.socket.resetAndDestroy();
    if (outcome === "refuse") return response.writeHead(503).end();
    for (const item of body
      .split("\n")
      .slice(1)
      .filter(Boolean)
      .map((line) => JSON.parse(line))) {
      if (item.exception) ingest.events.add(item.event_id);
      if (item.type === "log") ingest.logs += item.item_count;
      if (item.check_in_id)
        ingest[item.status === "in_progress" ? "openedRuns" : "closedRuns"].add(item.check_in_id);
    }
    await travel();
    response.end("{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(ingest, {
    dsn: `http://0123456789abcdef0123456789abcdef@127.0.0.1:${server.address().port}/1`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  });
}
