import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as turn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { provideStorage } from "../../dist/invocation/current.js";
import { whenFinished } from "../../dist/invocation/lifetime.js";
import { openInvocation } from "../../dist/invocation/open.js";
import { runInvocation } from "../../dist/invocation/run.js";

provideStorage(new AsyncLocalStorage());

function open() {
  const kept = [];
  const context = { waitUntil: (promise) => kept.push(promise.catch(() => {})) };
  const scope = openInvocation({ options: { context }, mechanism: "test" });
  return { kept, context, scope, onFinished: vi.fn() };
}

test("an invocation finishes once, after its handler and all nested background work", async () => {
  const { kept, context, scope, onFinished } = open();
  const [outer, inner] = [Promise.withResolvers(), Promise.withResolvers()];
  await runInvocation(scope, async () => {
    whenFinished(scope.invocation, onFinished);
    context.waitUntil(outer.promise.then(() => context.waitUntil(inner.promise)));
  });
  outer.resolve();
  await turn();
  expect(onFinished).not.toHaveBeenCalled();
  inner.reject(new Error("background"));
  await Promise.all(kept);
  await turn();
  expect(onFinished).toHaveBeenCalledOnce();
});

test("it finishes before its caller sees the result or the error", () => {
  const { scope, onFinished } = open();
  const handler = () => {
    whenFinished(scope.invocation, onFinished);
    throw new Error("boom");
  };
  expect(() => runInvocation(scope, handler, () => {})).toThrow("boom");
  expect(onFinished).toHaveBeenCalledOnce();
});

test("a listener that comes after the end is still called", async () => {
  const { scope, onFinished } = open();
  runInvocation(scope, () => {});
  whenFinished(scope.invocation, onFinished);
  await turn();
  expect(onFinished).toHaveBeenCalledOnce();
});
