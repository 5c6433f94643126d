import { expect, test } from "vitest";
import { LIFETIMES, numbered } from "../features/signals/lifetimes.js";

const BOTH_DELIVER = [
  "a slow waitUntil",
  "an IdentityTransformStream's writer",
  "a Workflow that goes to sleep",
  "a job of 1,200 logs and an error",
];

test.for(BOTH_DELIVER)("the logs of %s arrive as they do with the official SDK", async (name) => {
  const { start, logs } = LIFETIMES[name];
  for (const app of await Promise.all(
    ["@sentry/cloudflare", "kinglet/compat/cloudflare"].map(start),
  )) {
    const bodies = () => app.ingest.entries("log").map(({ body }) => body);
    await expect.poll(() => bodies().sort()).toEqual(numbered(logs).sort());
  }
});
