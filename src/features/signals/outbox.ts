// An invocation's spans, logs and metrics wait here. `Outbox.addItem` tells when they leave.

import type { Invocation } from "../../kernel/invocation.js";
import { now } from "../../support/clock.js";
import { runInScope } from "../../wrapper/current.js";
import { whenFinished } from "../../wrapper/lifetime.js";
import { watchStreams } from "../../wrapper/streams.js";
import { waitWatcher } from "../../wrapper/waiting.js";
import { Buffer } from "./buffer.js";
import { limitsSubrequests, type Occasion, spendEnvelope } from "./cap.js";
import type { Kind, Waiting } from "./kind.js";
import { prepareInContext, quietly } from "./sending.js";

const MAX_WAIT_MS = 5000;

/** After its end an invocation waits briefly at first, and longer as items keep coming. */
const FIRST_LATE_WAIT_MS = 250;
const LATE_WAIT_GROWTH = 4;

/** Cloudflare stops background work after 30 s, so what finds no room in so many waits is given up. */
const MAX_IDLE_WAITS = 4;

/** Outside any request, a buffer counts as full at this size. */
const PROCESS_BYTES = 1_000_000;

const MAX_CONNECTIONS = 6;

type Next = [buffer: Buffer, lead: Waiting];

declare module "../../kernel/invocation.js" {
  /** @internal */
  interface InvocationState {
    outbox?: Outbox;
  }
}

/** The events of a socket and the steps of a Workflow use that of the invocation which began them. */
export function outboxOf(invocation: Invocation): Outbox {
  if (invocation.openedBy?.isDetached && invocation.outer) return outboxOf(invocation.outer);
  invocation.partState.outbox ??= new Outbox(invocation);
  return invocation.partState.outbox;
}

/** @internal */
export class Outbox {
  declare readonly invocation: Invocation;
  readonly buffers = new Map<Kind, Buffer>();
  private dueAt = Infinity;
  private lateWaits = 0;
  private idleWaits = 0;
  private envelopeCount = 0;
  private inFlight = 0;
  /** The last one on each connection. */
  private deliveries: Promise<unknown>[] = [];
  declare private stopTimer?: () => void;
  declare private watched?: Invocation;

  constructor(invocation: Invocation) {
    this.invocation = invocation;
    invocation.partState.buffer = this;
    watchStreams();
  }

  /**
   * An item leaves at the first of these, if the cap has room: its buffer fills an envelope, the
   * timer fires, the invocation finishes, or the application flushes.
   */
  addItem<Item extends Waiting>(from: Invocation, kind: Kind<Item>, item: Item): void {
    const { invocation, buffers } = this;
    if (!prepareInContext(invocation, kind, item)) return;
    const buffer = buffers.get(kind) ?? new Buffer(invocation, kind);
    buffers.set(kind, buffer);
    // A timer cannot fire while the code never waits.
    if (now() >= this.dueAt) this.sendAll("timer");
    if (buffer.isOver(item)) this.sendFull(buffer);
    buffer.admit(item);
    this.idleWaits = 0;
    this.startTimer();
    this.sendAtEnd(from);
  }

  /** What waits for the options, or for an error's hooks, can leave only after those. */
  async flush(): Promise<true> {
    const { ready, pending } = this.invocation;
    await ready;
    this.sendAll("flush");
    await Promise.all(pending.keys());
    this.sendAll("flush");
    await Promise.all(pending.keys());
    return true;
  }

  private isRunning(): boolean {
    return !!this.invocation.partState.lifetime?.tasks;
  }

  private startTimer(): void {
    if (this.stopTimer) return;
    const { invocation } = this;
    const waitMs = this.isRunning()
      ? MAX_WAIT_MS
      : Math.min(FIRST_LATE_WAIT_MS * LATE_WAIT_GROWTH ** this.lateWaits++, MAX_WAIT_MS);
    this.dueAt = now() + waitMs;
    const timer = setTimeout(
      () => this.sendAll(this.isRunning() || ++this.idleWaits < MAX_IDLE_WAITS ? "timer" : "end"),
      waitMs,
    );
    const ended = new Promise((resolve) => {
      this.stopTimer = () => {
        this.stopTimer = undefined;
        clearTimeout(timer);
        resolve(Promise.all(this.deliveries));
      };
    });
    // Outside any scope, so that the wait does not count as work which the invocation waits for.
    runInScope(undefined, () => invocation.keepAlive(ended));
    waitWatcher.onWait?.([invocation, timer, ended, () => this.sendAll("flush")]);
  }

  /** A socket's event, or code that runs late, ends nothing. But it may have brought an error. */
  private sendAtEnd(from: Invocation): void {
    const isRunning = this.isRunning();
    const watched = isRunning ? this.invocation : from;
    if (this.watched === watched) return;
    this.watched = watched;
    whenFinished(watched, () => {
      this.watched = undefined;
      if (isRunning) this.sendAll("end");
      else if (this.findNext()) this.startTimer();
    });
  }

  /** The cap is asked first, so that a flood does not search its buffer for each item. */
  private sendFull(buffer: Buffer): void {
    const { invocation } = this;
    // A process that exits can still send what waits, but not what is on its way.
    const isDue = invocation.isSingle || buffer.byteSize > PROCESS_BYTES;
    const mayLeave =
      isDue && !invocation.ready && !buffer.awaitsError() && spendEnvelope(invocation, "full");
    const lead = mayLeave && buffer.findLead(true);
    if (lead) quietly(invocation, () => this.sendOne([buffer, lead], "full"));
  }

  /** Sends as much as the cap allows on this occasion. What may still leave gets a new timer. */
  private sendAll(occasion: Occasion): void {
    const { invocation } = this;
    this.dueAt = Infinity;
    if (invocation.ready) {
      invocation.keepAlive(invocation.ready.then(() => this.sendAll(occasion)));
      return;
    }
    quietly(invocation, () => {
      let next = this.findNext();
      while (next && spendEnvelope(invocation, occasion)) {
        this.sendOne(next, occasion);
        next = this.findNext();
      }
    });
    if (occasion !== "timer")
      for (const buffer of this.buffers.values()) buffer.dropRest(occasion === "end");
    this.stopTimer?.();
    if (this.findNext()) this.startTimer();
  }

  /** Envelopes take turns on a few connections. A Worker has six, so before its end they take one. */
  private sendOne([buffer, lead]: Next, occasion: Occasion): void {
    const connections = occasion !== "end" && limitsSubrequests() ? 1 : MAX_CONNECTIONS;
    const slot = this.envelopeCount++ % connections;
    const isFree = this.inFlight++ < connections || occasion === "flush";
    const turn = isFree ? undefined : this.deliveries[slot];
    this.deliveries[slot] = buffer.sendItems(lead, turn).then(() => this.inFlight--);
    buffer.lastTurn = this.envelopeCount;
  }

  /** The buffer whose lead matters most. Equals take turns, so that a flood starves no other kind. */
  private findNext(): Next | undefined {
    let next: Next | undefined;
    this.buffers.forEach((buffer) => {
      const lead = buffer.findLead();
      if (lead && (!next || comesBefore(buffer, lead, next))) next = [buffer, lead];
    });
    return next;
  }
}

function comesBefore(buffer: Buffer, lead: Waiting, [other, otherLead]: Next): boolean {
  const rankDifference = Math.floor(lead.importance) - Math.floor(otherLead.importance);
  return (rankDifference || other.lastTurn - buffer.lastTurn) > 0;
}
