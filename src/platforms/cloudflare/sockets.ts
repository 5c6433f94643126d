// workerd calls a WebSocket's listeners with no async context.

import type { Call } from "../../kernel/invocation.js";
import type { Scope } from "../../kernel/scope.js";
import { callApplication, markEntry } from "../../support/own-frames.js";
import { type Around, around, patch } from "../../support/patch.js";
import { runningScope } from "../../wrapper/current.js";
import { detachedCall, withInvocation } from "../../wrapper/open.js";
import { runInvocation } from "../../wrapper/run.js";
import { MECHANISM_PREFIX } from "./triggers.js";

type Listener = EventListenerOrEventListenerObject;

/** For each socket, the twin of each listener, so that the listener can be removed again. */
const twinsBySocket = new WeakMap<object, WeakMap<Listener, Listener>>();
const originals = new WeakMap<Listener, Listener>();

/** Makes each event an invocation that inherits from the one in which its listener was added. */
export function keepScopeInSockets(): void {
  const prototype = globalThis.WebSocket?.prototype;
  if (!prototype) return;
  patch(prototype, "addEventListener", passingTwin(1));
  patch(prototype, "removeEventListener", passingTwin(1));
  ["onopen", "onmessage", "onclose", "onerror"].forEach((name) => {
    const { get, set } = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
    if (!get || !set) return;
    Reflect.defineProperty(prototype, name, {
      get() {
        const listener = get.call(this);
        return originals.get(listener) ?? listener;
      },
      set: around(set, passingTwin(0)),
    });
  });
}

function passingTwin(position: number): Around {
  return (method, socket: unknown, args) => {
    const listener = args[position];
    if (socket instanceof Object && listener instanceof Object)
      args[position] = twinOf(socket, listener as Listener);
    return method.apply(socket, args);
  };
}

function twinOf(socket: object, listener: Listener): Listener {
  const twins = twinsBySocket.get(socket) ?? new WeakMap<Listener, Listener>();
  const scope = runningScope();
  const twin = twins.get(listener) ?? (scope ? bindListener(listener, scope) : listener);
  twinsBySocket.set(socket, twins.set(listener, twin));
  originals.set(twin, listener);
  return twin;
}

function bindListener(listener: Listener, parent: Scope): EventListener {
  return markEntry(function (this: unknown, event: Event) {
    const work = (): void =>
      typeof listener === "function"
        ? callApplication(listener, this, [event])
        : callApplication(listener.handleEvent, listener, [event]);
    // An event that the application dispatches itself belongs to the invocation that does so.
    return runningScope()
      ? work()
      : withInvocation(callFor(parent, event.type), parent, (scope) => runInvocation(scope, work));
  });
}

function callFor(parent: Scope, type: string): Call {
  const cloudflare = { handler: "websocket", websocket_event: type };
  return {
    ...detachedCall(parent.invocation),
    handler: "websocket",
    mechanism: `${MECHANISM_PREFIX}websocket`,
    describe: () => ({ transaction: `websocket ${type}`, contexts: { cloudflare } }),
    // A value that one event threw is a new fault when the next throws it.
    hasOwnCaptures: true,
  };
}
