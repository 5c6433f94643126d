import { createClient } from "kinglet";
import { vi } from "vitest";
import { startIngest } from "./ingest.js";

/** A client and the ingest that it reports to. */
export async function connect(options = {}, ...script) {
  const ingest = await startIngest(...script);
  return { ingest, client: createClient({ dsn: ingest.dsn, ...options }) };
}

/** Runs `act` on a fresh client, and returns the first event that arrives. */
export async function eventOf(act, options = {}) {
  const { ingest, client } = await connect(options);
  await act(client);
  return (await ingest.take())[0];
}

export const eventFor = (thrown, hint, options) =>
  eventOf((client) => client.captureException(thrown, hint), options);

/** Silences `console.warn`, and returns a function that lists the messages so far. */
export function watchWarnings() {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  return () => spy.mock.calls.map(([, message]) => message);
}

export function fail(message = "hostile") {
  throw new Error(message);
}

export function revokedProxy() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}
