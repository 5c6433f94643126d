// One Worker for both SDKs: the test decides what "sdk" is.

import * as Sentry from "sdk";

class PaymentError extends Error {
  name = "PaymentError";
}

function charge() {
  throw new PaymentError("declined", { cause: new RangeError("limit") });
}

const scenarios = {
  unhandled() {
    Sentry.setTags({ plan: "pro", region: "eu" });
    Sentry.setUser({ id: "7", email: "jo@shop.test" });
    charge();
  },
  aggregate() {
    throw new AggregateError([new Error("A", { cause: new Error("C") }), new TypeError("B")], "G");
  },
  context() {
    Sentry.setTag("plan", "pro");
    Sentry.captureException(new Error("handled"), {
      level: "warning",
      fingerprint: ["f"],
      tags: { plan: "free" },
      extra: { n: 1 },
    });
  },
  scopes() {
    Sentry.withIsolationScope(() => Sentry.setTag("isolated", "gone"));
    Sentry.withScope((scope) => {
      scope.setTag("local", "gone");
      Sentry.setTag("lasting", "kept");
    });
    Sentry.withScope((scope) => {
      scope.setLevel("fatal").setFingerprint(["scoped"]).setUser({ id: "8" });
      scope.addEventProcessor((event) => ({ ...event, tags: { ...event.tags, processed: "yes" } }));
      Sentry.captureException(new Error("scoped"));
    });
  },
  callback() {
    Sentry.captureException(new Error("by callback"), (scope) => scope.setTag("by", "callback"));
  },
  client() {
    const prepared = new Sentry.Scope().setTag("prepared", "yes");
    Sentry.getIsolationScope().setUser({ id: "7" });
    Sentry.withScope((scope) => {
      scope.setExtra("seen", [
        Sentry.isInitialized(),
        Sentry.getClient().getOptions().release,
        Sentry.getIsolationScope().getUser().id,
        Sentry.SEMANTIC_ATTRIBUTE_SENTRY_OP,
        Sentry.getClient().getDsn().projectId,
      ]);
      scope.addEventProcessor((event, hint) => ({
        ...event,
        tags: { ...event.tags, hinted: `${hint.event_id === event.event_id}` },
      }));
      Sentry.captureException(new Error("by client"), prepared);
    });
  },
  async crumbs() {
    for (let n = 0; n < 150; n++) Sentry.addBreadcrumb({ category: "own" });
    console.log("from the console");
    await fetch("data:text/plain,hello");
    Sentry.captureException(new Error("crumbs"));
  },
  repeatsThenOther() {
    for (const message of ["again", "again", "other"]) Sentry.captureException(new Error(message));
  },
  message: () => Sentry.captureMessage("hello", "warning"),
  string: () => Sentry.captureException("just text"),
  object: () => Sentry.captureException({ code: 7 }),
  causeString: () => Sentry.captureException(new Error("top", { cause: "why" })),
  repeats() {
    for (const _ of [1, 2]) Sentry.captureException(new Error("again"));
  },
  async data() {
    Sentry.setUser({ id: 7, email: "jo@shop.test" });
    Sentry.setTag("count", 3);
    Sentry.addBreadcrumb({ message: "manual", data: { nested: { n: 1 } } });
    console.log("from the console");
    Sentry.captureException(new Error("Bearer abc123"), { user: { id: 8 } });
  },
};

export default Sentry.withSentry((env) => ({ dsn: env.SENTRY_DSN, release: "r1" }), {
  async fetch(request) {
    await scenarios[new URL(request.url).pathname.slice(1)]();
    return new Response();
  },
});
