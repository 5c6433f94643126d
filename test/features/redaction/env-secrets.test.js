import { envSecretsIntegration } from "kinglet";
import { expect, test, vi } from "vitest";
import { eventFor } from "../../support/client.js";
import { titleOf } from "../../support/ingest.js";
import { startScenario } from "../../support/scenario.js";

test("the values of a Worker's secret-named variables go wherever they appear", async () => {
  const bindings = {
    MAIL_KEY: "plain words/here",
    ALERT_WEBHOOK: "https://chat.test/in/shapeless",
    DATABASE_URL: "postgres://app:databasepw@db.test/app",
    AUTH: "on",
    REGION: "europe-west",
  };
  const app = await startScenario(
    `export default Sentry.withSentry((env) => ({
      integrations: [Sentry.envSecretsIntegration(env)],
      beforeSend: (event) => ({ ...event, extra: { added: env.MAIL_KEY } }),
    }), { fetch(_, env) {
      Sentry.addBreadcrumb({ message: "/v1/" + encodeURIComponent(env.MAIL_KEY), data: { url: env.ALERT_WEBHOOK } });
      fail("refused " + env.MAIL_KEY + " and databasepw on europe-west");
    } });`,
    { bindings, serviceBindings: { AUTH_TOKEN: "app" } },
  );
  await app.text();
  const events = await app.expectTitles("refused [Filtered] and [Filtered] on europe-west");
  expect(JSON.stringify(events)).not.toMatch(/plain|shapeless/);
});

test("elsewhere it reads the process's variables", async () => {
  vi.stubEnv("MAIL_TOKEN", "shapeless");
  const event = await eventFor(new Error("was shapeless"), undefined, {
    integrations: [envSecretsIntegration()],
  });
  expect([titleOf(event), JSON.stringify(event).includes(process.cwd())]).toEqual([
    "was [Filtered]",
    true,
  ]);
});
