import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { parseEnvelope } from "@sentry/core";
import { expect, onTestFinished, vi } from "vitest";

/** Below these, a test may have given keys as short as those that the build makes. */
const USER_DATA = /^(?:extra|data|attributes|tags|user|contexts|headers|cookies)$/;

function shortNamesIn(value, isUserData) {
  if (!value || typeof value !== "object" || ArrayBuffer.isView(value)) return [];
  return Object.entries(value).flatMap(([key, child]) => [
    ...((isUserData ? /^[$_]+[a-z]$/i : /^[$_]*[a-z]$/i).test(key) ? [key] : []),
    ...shortNamesIn(child, isUserData || USER_DATA.test(key)),
  ]);
}

/** Ways for an ingest to answer. Only a 2xx answer counts as an arrival. */
export const answer = {
  ok: (response) => response.end("{}"),
  reset: (response) => response.socket.resetAndDestroy(),
  stall: () => {},
  status:
    (status, headers = {}) =>
    (response) =>
      response.writeHead(status, headers).end("{}"),
  after: (ms) => (response) => setTimeout(() => response.end("{}"), ms),
};

/** Starts an HTTP server on loopback that lasts for the test. */
export async function serve(handle) {
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (body) handle(request, response, body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** A stand-in for Sentry that reads envelopes with Sentry's own parser. `script` answers first. */
export async function startIngest(...script) {
  const requests = [];
  const origin = await serve((request, response, body) => {
    const [header, items] = parseEnvelope(body);
    const seen = { url: request.url, headers: request.headers, body, header, items };
    requests.push(seen);
    response.on("finish", () => {
      seen.isAccepted = response.statusCode < 300;
    });
    response.on("close", () => {
      seen.isClosed = true;
    });
    (script.shift() ?? ingest.answer)(response, seen);
  });
  onTestFinished(() => {
    const shortened = requests.flatMap(({ header, items }) => shortNamesIn([header, items]));
    if (shortened.length) expect.unreachable(`Internal properties were sent: ${shortened}`);
  });
  const key = randomUUID().replaceAll("-", "");
  const ingest = {
    origin,
    key,
    dsn: `${origin.replace("//", `//${key}@`)}/42`,
    requests,
    answer: answer.ok,
    items: (type = "event") =>
      requests
        .filter((request) => request.isAccepted)
        .flatMap((request) => request.items)
        .filter(([header]) => header.type === type)
        .map(([, payload]) => payload),
    /** The entries of the containers of one type: logs, metrics or streamed spans. */
    entries: (type) => ingest.items(type).flatMap(({ items }) => items),
    /** The type of each envelope's first item. */
    kinds: () => requests.map(({ items }) => items[0][0].type).sort(),
    /** Waits until `count` items have arrived, and returns all that have. */
    async take(count = 1, type = "event") {
      await vi
        .waitUntil(() => ingest.items(type).length >= count, { timeout: 20_000, interval: 10 })
        .catch(() => {
          throw new Error(
            `Expected ${count} of ${type}, got ${JSON.stringify(ingest.items(type).map(titleOf))}`,
          );
        });
      return ingest.items(type);
    },
  };
  return ingest;
}

export const thrownIn = (event) => event.exception?.values.at(-1);
export const titleOf = (event) =>
  thrownIn(event)?.value ?? event.logentry?.formatted ?? event.message;
export const crumbsOf = (event) => event.breadcrumbs?.values ?? [];
export const byTitle = (events) =>
  Object.fromEntries(events.map((event) => [titleOf(event), event]));

/** Typed attributes as plain values. */
export const valuesOf = ({ attributes }) =>
  Object.fromEntries(Object.entries(attributes).map(([key, { value }]) => [key, value]));

/** A transaction as `root(child(grandchild) sibling)`, with siblings in the order of their names. */
export function treeOf({ transaction, contexts, spans }) {
  const draw = (name, id) => {
    const children = spans.filter((span) => span.parent_span_id === id);
    const drawn = children.map((span) => draw(span.description, span.span_id)).sort();
    return drawn.length ? `${name}(${drawn.join(" ")})` : name;
  };
  return draw(transaction, contexts.trace.span_id);
}

/** What the client reports so far have counted, by `reason:category`. */
export function lossesOf(ingest) {
  const losses = {};
  for (const { reason, category, quantity } of ingest
    .items("client_report")
    .flatMap((report) => report.discarded_events)) {
    losses[`${reason}:${category}`] = (losses[`${reason}:${category}`] ?? 0) + quantity;
  }
  return losses;
}
