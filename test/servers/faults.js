/** A Worker that fails in the way that its path names, and returns once its reports have left. */
export const FAULTS = `
  import * as Sentry from "kinglet/cloudflare";
  class PaymentError extends Error {}
  const faults = {
    string() { throw "out of stock"; },
    other() { throw "no such coupon"; },
    object() { throw { code: "E_LIMIT", message: "over the limit" }; },
    fields() { throw { reason: "closed" }; },
    undefined() { throw undefined; },
    null() { throw null; },
    response() { throw new Response(null, { status: 503 }); },
    subclass() { throw new PaymentError("declined"); },
    orders(id) { throw new TypeError("no such order", { cause: { requestId: "req_" + id } }); },
    wrapped() { throw { error: new RangeError("inside an object") }; },
    event() { throw new ErrorEvent("error", { message: "Uncaught", error: new SyntaxError("inside an event") }); },
    suppressed() { using _ = { [Symbol.dispose]() { throw new Error("disposer"); } }; throw new Error("in the block"); },
    group() { throw new AggregateError([new Error("first member"), "second"], "all failed"); },
    captured(text) { Sentry.captureException("captured " + text); },
    message(text) { Sentry.captureMessage("said " + text); },
  };
  const inner = Sentry.withSentry(() => ({ release: "r1", attachStacktrace: true, sendTimeoutMs: 20000 }), { fetch(request) {
    const [, name, argument] = new URL(request.url).pathname.split("/");
    Sentry.setUser({ id: 7 });
    Sentry.setTag("größe", "x".repeat(300));
    Sentry.addBreadcrumb({ message: "loaded", data: { ids: [1, 2] } });
    faults[name](argument);
    return new Response();
  } });
  export default { async fetch(request, env) {
    const kept = [];
    try { inner.fetch(request, env, { waitUntil: (promise) => kept.push(promise) }); } catch {}
    await Promise.all(kept);
    return new Response();
  } };`;

/** By title, the paths whose events must be that one issue. */
export const ISSUES = {
  "Error: out of stock": ["/string"],
  "Error: no such coupon": ["/other"],
  "Error: over the limit": ["/object"],
  'Error: {"reason":"closed"}': ["/fields"],
  "Error: undefined": ["/undefined"],
  "Error: null": ["/null"],
  "Error: HTTP 503": ["/response"],
  "PaymentError: declined": ["/subclass"],
  "TypeError: no such order": ["/orders/1", "/orders/2", "/orders/3?page=2"],
  "RangeError: inside an object": ["/wrapped"],
  "SyntaxError: inside an event": ["/event"],
  "SuppressedError: in the block": ["/suppressed"],
  "AggregateError: all failed": ["/group"],
  "Error: captured one": ["/captured/one", "/captured/one?again"],
  "Error: captured two": ["/captured/two"],
  "Message: said one": ["/message/one"],
  "Message: said two": ["/message/two"],
};

export const PATHS = Object.values(ISSUES).flat();
