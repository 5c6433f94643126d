// Kinglet alone, in Node: what each stage costs, and how the cost grows with the input.
// It prints JSON, and runs in a process of its own so that nothing is collected while it measures.

import { createClient } from "kinglet";
import { eventFromThrown as readThrown } from "../dist/kernel/event/exceptions.js";
import { sanitizeEvent } from "../dist/parts/event/sanitize.js";
import { FULL } from "../dist/presets/full.js";
import { scrubText } from "../dist/privacy/text.js";
import { summarize } from "./support/statistics.js";

const eventFromThrown = (thrown) => readThrown(FULL, thrown);

const list = (length, entry) => Array.from({ length }, (_, n) => entry(n));

/** V8 joins a string's parts on first use, whoever the user is. That cost is not Kinglet's. */
const flat = (text) => JSON.parse(JSON.stringify(text));

let serial = 0;
function errorWith(frames, { isNew = false, cause = true } = {}) {
  const line = isNew ? ++serial : 0;
  const stack = flat(
    `Error: boom${list(frames, (n) => `\n    at step${n} (index.js:${line + 1}:${n + 1})`).join("")}`,
  );
  return {
    name: "Error",
    message: "boom",
    stack,
    cause: cause ? errorWith(frames, { isNew, cause: false }) : undefined,
  };
}

const crumbs = (count) =>
  list(count, (step) => ({
    category: "checkout",
    message: flat(`Step ${step} is done`),
    data: { step },
    timestamp: 1800000000.123,
  }));
const fields = (count) =>
  Object.fromEntries(list(count, (n) => [`field${n}`, flat(`value number ${n}`)]));

/** Microseconds a call, over batches whose inputs are made beforehand. */
function time(makeInput, work, batch = 200) {
  const samples = list(25, () => {
    const inputs = list(batch, makeInput);
    const start = performance.now();
    for (const input of inputs) work(input);
    return ((performance.now() - start) * 1000) / batch;
  });
  return summarize(samples.slice(10));
}

function stages(frames, rest, cause = true) {
  const event = { ...eventFromThrown(errorWith(frames, { cause })), ...rest };
  const copied = sanitizeEvent(event, {});
  return {
    bytes: JSON.stringify(copied).length,
    framesSeen: time(() => errorWith(frames, { cause }), eventFromThrown),
    framesNew: time(() => errorWith(frames, { cause, isNew: true }), eventFromThrown),
    copy: time(
      () => event,
      (input) => sanitizeEvent(input, {}),
      50,
    ),
    stringify: time(() => copied, JSON.stringify, 50),
  };
}

/** One whole capture, up to the stubbed `fetch`. */
async function growth(scale, extra) {
  let bytes;
  const fetch = async (_, { body }) => {
    bytes = body.length;
    return new Response(null);
  };
  const client = createClient({
    dsn: "https://key@ingest.test/1",
    fetch,
    maxBreadcrumbs: 20 * scale,
  });
  for (const crumb of crumbs(20 * scale)) client.addBreadcrumb(crumb);
  client.setContext("order", fields(10 * scale)).setExtras(extra);
  const error = errorWith(10 * scale);
  const [times, allocations] = [[], []];
  for (let round = 0; round < 200; round++) {
    if (round % 50 === 0) globalThis.gc();
    const [heap, start] = [process.memoryUsage().heapUsed, performance.now()];
    const { status } = await client.captureException(error);
    times.push((performance.now() - start) * 1000);
    allocations.push((process.memoryUsage().heapUsed - heap) / 1000);
    if (status !== "sent") throw new Error(`The capture was ${status}`);
  }
  return {
    bytes,
    microseconds: summarize(times.slice(100)),
    kilobytes: summarize(allocations.slice(100)),
  };
}

/** Nanoseconds a character at two lengths. Linear work keeps them level. */
function hostile(unit) {
  return [8000, 80_000].map((length) => {
    const text = flat(`${unit.repeat(length / unit.length)}=`);
    return Number(((time(() => text, scrubText, 2).median * 1000) / length).toPrecision(3));
  });
}

console.log(
  JSON.stringify({
    stages: {
      small: stages(3, {}, false),
      usual: stages(10, { tags: fields(2), user: { id: "customer-42" }, breadcrumbs: crumbs(20) }),
      oversized: stages(50, { breadcrumbs: crumbs(2000), extra: fields(2000) }),
    },
    growth: {
      usual: await growth(1),
      "10 times": await growth(10),
      "100 times": await growth(100),
      "a 50 MB string": await growth(1, { text: flat("x".repeat(5e7)) }),
      "a million elements": await growth(1, { list: list(1e6, (n) => n) }),
    },
    hostile: Object.fromEntries(
      ["token", "a://", "://a:", "eyJ", "4111 ", "4", "bearer ", " ", 'secret":"\\'].map((unit) => [
        unit,
        hostile(unit),
      ]),
    ),
  }),
);
