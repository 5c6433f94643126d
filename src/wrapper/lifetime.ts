import type { Invocation } from "../kernel/invocation.js";

declare module "../kernel/invocation.js" {
  /** @internal */
  interface InvocationState {
    lifetime?: Lifetime;
  }
}

/**
 * An invocation has finished when its handler, its background work and its reports have.
 * @internal
 */
export class Lifetime {
  /** The handler and its background work. Absent until one of them has begun. */
  private tasks?: number;
  private reports = 0;
  private listeners?: (() => void)[];

  /** Whether the application's own work for it has ended. */
  get hasEnded(): boolean {
    return this.tasks === 0;
  }

  /** Counts a piece of work as under way until `release` is called for it. */
  hold(isReport?: boolean): void {
    if (isReport) this.reports++;
    else this.tasks = (this.tasks ?? 0) + 1;
  }

  release(isReport?: boolean): void {
    if (isReport) this.reports--;
    else this.tasks = (this.tasks ?? 0) - 1;
    const { listeners } = this;
    if (this.tasks || this.reports || !listeners) return;
    this.listeners = undefined;
    for (const listener of listeners) listener();
  }

  /**
   * Calls `listener` once, when no work is under way any more, and while `waitUntil` is still
   * honoured. If there is none now, that is after the code that is running. It must not throw.
   */
  whenFinished(listener: () => void): void {
    this.listeners ??= [];
    this.listeners.push(listener);
    if (this.tasks || this.reports) return;
    this.hold(true);
    queueMicrotask(() => this.release(true));
  }
}

export function lifetimeOf({ state }: Invocation): Lifetime {
  state.lifetime ??= new Lifetime();
  return state.lifetime;
}

/** Whether it is a request or a job that is still under way, so that a new call is a part of it. */
export function isLive({ isSingle, state }: Invocation): boolean {
  return isSingle && !state.lifetime?.hasEnded;
}
