import { expect, test } from "vitest";
import { thrownIn } from "../support/ingest.js";
import { startScenario } from "../support/scenario.js";

// Method names survive minifying, so every frame of the application has "app" in its name.
const SOURCE = `
  Error.stackTraceLimit = 50;
  const options = () => ({ attachStacktrace: true, integrations: [Sentry.captureConsoleIntegration()] });
  const own = {
    appFail() { throw new Error(own.title); },
    async appLater() { await pause(1); own.appFail(); },
    appCapture() { Sentry.captureException(own.title); },
    appLog() { console.error(own.title); },
  };
  const cases = {
    sync: { appCase() { own.appFail(); } },
    later: { async appCase() { await own.appLater(); } },
    text: { appCase() { own.appCapture(); } },
    console: { appCase() { own.appLog(); } },
    scope: { appCase() { Sentry.withScope(own.appFail); } },
    isolation: { async appCase() { await Sentry.withIsolationScope(own.appLater); } },
    monitor: { appCase() { Sentry.withMonitor("job", own.appFail); } },
    request: { async appCase(request, { SENTRY_DSN: dsn }, context) { await Sentry.wrapRequestHandler({ options: { dsn }, request, context }, own.appFail); } },
  };
  export const Room = Sentry.instrumentDurableObjectWithSentry(options, class extends DurableObject { appMethod() { own.appFail(); } });
  export const Flow = Sentry.instrumentWorkflowWithSentry(options, class extends WorkflowEntrypoint {
    run(_, step) { return step.do("step", { retries: { limit: 0, delay: 1 } }, own.appLater); }
  });
  export default Sentry.withSentry(options, { fetch: { async appFetch(request, env, ctx) {
    own.title = new URL(request.url).pathname.slice(1);
    if (own.title === "room") await attempt(() => stubOf(env.ROOM).appMethod());
    else if (own.title === "flow") await env.FLOW.create();
    else await cases[own.title].appCase(request, env, ctx);
    return new Response();
  } }.appFetch });`;

const EXPECTED = {
  sync: "Fetch Case Fail",
  later: "Fetch Case Later Fail",
  text: "Fetch Case Capture",
  console: "Fetch Case Log",
  scope: "Fetch Case Fail",
  isolation: "Fetch Case Later Fail",
  monitor: "Fetch Case Fail",
  request: "Fetch Case Fail",
  room: "Method Fail",
  flow: "Later Fail",
};

test.for([{ minify: true }, { keepNames: true }])(
  "with %j a stack has the application's frames alone",
  async (bundling) => {
    const app = await startScenario(SOURCE, {
      bundling,
      durableObjects: { ROOM: "Room" },
      workflows: { FLOW: { name: "flow", className: "Flow" } },
    });
    const titles = Object.keys(EXPECTED);
    for (const title of titles) await app.text(`/${title}`);
    const events = await app.expectTitles(...titles);
    const framesOf = (title) =>
      thrownIn(events[title])
        .stacktrace.frames.map(
          (frame) => /app([A-Z]\w+)/.exec(frame.function)?.[1] ?? frame.function,
        )
        .join(" ");
    expect(Object.fromEntries(titles.map((title) => [title, framesOf(title)]))).toEqual(EXPECTED);
  },
);
