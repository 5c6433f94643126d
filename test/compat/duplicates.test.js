import { test } from "vitest";
import { startScenario } from "../support/scenario.js";

test("duplicates are judged by the text that the application wrote", async () => {
  const app = await startScenario(
    `export default Sentry.withSentry(() => ({}), { fetch() {
      for (const pin of [1111, 2222, 2222]) Sentry.captureException(new Error("Wrong pin: " + pin));
      for (const pin of [1111, 2222]) Sentry.captureEvent({ message: "pin=" + pin });
      return new Response();
    } });`,
    { entry: "kinglet/compat/cloudflare" },
  );
  await app.text();
  await app.expectTitles(...Array(2).fill(["Wrong pin: [Filtered]", "pin=[Filtered]"]).flat());
});
