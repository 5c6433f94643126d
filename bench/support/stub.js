export const DSN = "https://0123456789abcdef0123456789abcdef@ingest.test/1";
export const HEADERS = { accept: "*/*", "user-agent": "bench", "cf-ray": "8f1e2d3c4b5a6978-AMS" };

const STUB = `
  export let events = 0;
  globalThis.fetch = async (_, { body }) => {
    if (body.includes('"exception"')) events++;
    return new Response(null);
  };`;

const MAIN = `
  import { events } from "./stub.js";
  import worker from "./worker.js";
  export default { fetch(request, env, context) {
    if (request.url.endsWith("/sent")) return new Response(events);
    return request.url.endsWith("/load") ? new Response(null) : worker.fetch(request, env, context);
  } };`;

/** A Worker's modules by name. `/load` does not call it, and `/sent` counts its events. */
export function withStubbedNetwork(script) {
  return { "main.js": MAIN, "stub.js": STUB, "worker.js": script };
}
