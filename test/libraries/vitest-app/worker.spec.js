// A user's tests, which run inside workerd. ../vitest-plugin.test.js starts them.

import {
  createExecutionContext,
  runInDurableObject,
  waitOnExecutionContext,
} from "cloudflare:test";
import { env, exports } from "cloudflare:workers";
import { afterEach, expect, test, vi } from "vitest";
import worker, { BareRoom, Room } from "./worker.js";

afterEach(() => vi.restoreAllMocks());

test("the handler runs through the runtime", async () => {
  const response = await exports.default.fetch("https://shop.test/integration");
  expect(await response.text()).toHaveLength(32);
});

test("and when it is called directly", async () => {
  const ctx = createExecutionContext();
  expect(() => worker.fetch(new Request("https://shop.test/fail"), env, ctx)).toThrow("handler");
  await waitOnExecutionContext(ctx);
});

test.for([BareRoom, Room])("a spy on the class takes effect after a first call", async (Class) => {
  const room = env.ROOM.getByName("class");
  expect(await room.greet()).toBe("hello real");
  const spy = vi.spyOn(Class.prototype, "who").mockReturnValue("mock");
  expect([await room.greet(), await env.ROOM.getByName("new").who()]).toEqual([
    "hello mock",
    "mock",
  ]);
  expect(spy).toHaveBeenCalledTimes(2);
});

test("and so does one on an instance", async () => {
  await runInDurableObject(env.ROOM.getByName("instance"), async (instance) => {
    expect(instance).toBeInstanceOf(Room);
    const spy = vi.spyOn(instance, "who");
    expect([instance.greet(), spy.mock.calls.length]).toEqual(["hello real", 1]);
    spy.mockReturnValue("mock");
    expect(instance.greet()).toBe("hello mock");
    spy.mockRestore();
    expect(instance.greet()).toBe("hello real");
    expect(() => instance.boom()).toThrow("room");
  });
  // Gives the reports above the time to leave before the runtime is shut down.
  await scheduler.wait(500);
});
