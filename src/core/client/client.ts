import { summarize } from "../event/copy.js";
import type { Event, SeverityLevel } from "../event/types.js";
import { within } from "../support/within.js";
import type { Delivery } from "../transport/types.js";
import { capture } from "./capture.js";
import { createInvocation } from "./invocation.js";
import { Layer } from "./scope.js";
import type { CaptureHint, Client, ClientOptions } from "./types.js";

/** A scope that can capture. Users see it through the `Client` and `Scope` interfaces. */
export class Reporter extends Layer implements Client {
  /** The child whose `withScope` callback is running right now. */
  #child?: Reporter;
  /** Where the ambient setters write, if not to this scope. */
  declare isolation?: Reporter;

  captureException(error: unknown, hint?: CaptureHint): Promise<Delivery> {
    return capture(this.#collector(), undefined, hint, error);
  }

  captureMessage(message: string, levelOrHint?: SeverityLevel | CaptureHint): Promise<Delivery> {
    const hint = typeof levelOrHint === "string" ? { level: levelOrHint } : levelOrHint;
    return capture(
      this.#collector().setLevel("info"),
      { message: summarize(message) },
      hint,
      message,
    );
  }

  captureEvent(event: Event, hint?: CaptureHint): Promise<Delivery> {
    return capture(this.#collector(), event ?? {}, hint);
  }

  withScope<Result>(callback: (scope: Client) => Result): Result {
    const outer = this.#child;
    this.#child = new Reporter(this.invocation, outer ?? this);
    try {
      return callback(this.#child);
    } finally {
      this.#child = outer;
    }
  }

  lastEventId(): string | undefined {
    return this.invocation.lastEventId;
  }

  async flush(timeoutMs = Infinity): Promise<boolean> {
    const { pending } = this.invocation;
    if (!pending?.size) return true;
    // On workerd, waiting for a promise that an ended request left behind rejects.
    return within(timeoutMs, Promise.all(pending.values())).then(Boolean, () => false);
  }

  /** A blank child, in which one capture gathers all that applies to it. */
  #collector(): Reporter {
    return new Reporter(this.invocation, this.#child ?? this);
  }
}

/** Creates a client. It does no I/O, so it is safe at module scope. */
export function createClient(options?: ClientOptions): Client {
  const given = { ...options };
  const invocation = createInvocation(given, !!(given.context ?? given.request));
  return new Reporter(invocation).update(given.initialScope);
}
