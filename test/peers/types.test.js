import { expect, test } from "vitest";
import { bin, run } from "../support/files.js";

test("Kinglet's published types fit Sentry's", async () => {
  expect(await run(bin("tsc"), ["-p", "test/peers/types"])).toMatchObject({ code: 0, stdout: "" });
});
