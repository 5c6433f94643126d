// Calls a Worker in a loop, with the network stubbed. It must be loaded before that Worker is.

const env = { SENTRY_DSN: "https://0123456789abcdef0123456789abcdef@ingest.test/1" };
const headers = {
  accept: "*/*",
  "user-agent": "bench",
  "cf-ray": "8f1e2d3c4b5a6978-AMS",
  cookie: "theme=dark",
};
const BATCH = 20;

let sent;
let pending = [];

// It reads no more than it must, because its time is charged to the contender.
globalThis.fetch = async (_url, { body }) => {
  const type = /"type":"(\w+)"/.exec(body)[1];
  if (type === "event" && body.includes('"exception"')) sent.events++;
  // An SDK may put several requests' items in one envelope.
  if (type === "log") sent.logs += Number(/"item_count":(\d+)/.exec(body)[1]);
  if (type === "transaction" || type === "span") sent.traces += body.split("step 4").length - 1;
  return new Response(null);
};

class Context {
  waitUntil(promise) {
    pending.push(promise);
  }
}

/** Returns how many events, logs and traces were sent. */
export async function drive(worker, path, count) {
  const request = new Request(`https://shop.test${path}`, { headers });
  sent = { events: 0, logs: 0, traces: 0 };
  for (let done = 1; done <= count; done++) {
    try {
      await worker.fetch(request, env, new Context());
    } catch (error) {
      if (!error.cause) throw error;
    }
    // In batches, so that an SDK which waits on timers does not make the run endless.
    while ((done % BATCH === 0 || done === count) && pending.length) {
      const batch = pending;
      pending = [];
      await Promise.all(batch);
    }
  }
  return sent;
}
