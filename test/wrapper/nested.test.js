// A wrapper inside another shares that one's cap and its captures.

import * as Sentry from "kinglet/cloudflare";
import { expect, test } from "vitest";
import { fail, watchWarnings } from "../support/client.js";
import { titleOf } from "../support/ingest.js";
import { invoke } from "../support/invoke.js";

const failInside = (options) =>
  Sentry.wrapRequestHandler({ options, request: new Request("https://shop.test/inner") }, () =>
    fail("inner"),
  );

test("an error that a disabled wrapper has seen is still the outer one's to report", async () => {
  const { events } = await invoke(() =>
    failInside({ enabled: false }).catch(Sentry.captureException),
  );
  expect(events.map(titleOf)).toEqual(["inner"]);
});

test("a failed inner request has room after a flood of unhandled errors", async () => {
  watchWarnings();
  const { events } = await invoke(({ dsn }) => {
    for (let n = 0; n < 50; n++)
      Sentry.captureException(new Error("flood"), { mechanism: { handled: false } });
    return failInside({ dsn }).catch(() => {});
  });
  expect(events.map(titleOf).filter((title) => title === "inner")).toEqual(["inner"]);
  expect(events).toHaveLength(25 + 10 + 1);
});
