// Spans, logs and metrics wait here, and leave with their invocation. No timer is involved.

import { type Cap, newCap, roomIn } from "../../kernel/cap.js";
import type { Invocation } from "../../kernel/invocation.js";
import { Scope } from "../../kernel/scope.js";
import { dropped } from "../../kernel/transport/post.js";
import type { DeliveryReason, Envelope, Outcome, Sending } from "../../kernel/transport/types.js";
import { countDrop } from "../../parts/transport/client-reports.js";
import { send } from "../../parts/transport/send.js";
import { now } from "../../support/clock.js";
import { warn } from "../../support/warn.js";
import { runInScope } from "../../wrapper/current.js";
import { whenFinished } from "../../wrapper/lifetime.js";
import { watchStreams } from "../../wrapper/streams.js";
import { muted } from "../integrations/listeners.js";
import { optionOf } from "./options.js";

/** @internal */
export interface Waiting {
  /** About the bytes that it will take. */
  size: number;
}

/** @internal */
export interface Kind<Item extends Waiting> {
  /** The type of its envelope item. */
  type: string;
  maxItems: number;
  /** Whether `onlyOnError` holds it back. */
  waitsForError: boolean;
  /** How many subrequests it leaves to the other kinds when it is sent early. */
  leavesRoom: number;
  send(items: Item[], outbox: Outbox): void;
}

/** One envelope in the making. `counts` are what is lost if it is, by item type. @internal */
export interface Parcel {
  type: string;
  counts: Record<string, number>;
  eventId?: string;
  pack(): Envelope | Outcome | Promise<Envelope | Outcome>;
}

/** @internal */
interface Buffer {
  items: Waiting[];
  size: number;
  /** Epoch milliseconds. */
  since: number;
}

/** With those of errors, these stay inside the free plan's 50 subrequests. */
const MAX_ENVELOPES = 13;
/** Kept for the invocation's end. */
const LAST_ENVELOPES = 4;
/** One for each kind. */
const REFILL = 3;
const MAX_AGE_MS = 5000;
const MAX_BYTES = 700_000;
/** What fits a Queue message, or a tail's share. */
const MAX_CARRIED_BYTES = 70_000;

/** These items have no ids, so a server might count them twice. */
const NEVER_RETRIED: Sending = { isRepeatable: false };

declare module "../../kernel/invocation.js" {
  /** @internal */
  interface InvocationState {
    outbox?: Outbox;
  }
}

declare module "../../kernel/cap.js" {
  /** @internal */
  interface Cap {
    /** Apart from that of errors, but shared by the same invocations. */
    ofSignals?: Cap;
  }
}

/** The events of a socket and the steps of a Workflow use that of the invocation which began them. */
export function outboxOf(invocation: Invocation): Outbox {
  if (invocation.call?.isDetached && invocation.outer) return outboxOf(invocation.outer);
  invocation.state.outbox ??= new Outbox(invocation);
  return invocation.state.outbox;
}

export function enqueue<Item extends Waiting>(
  invocation: Invocation,
  kind: Kind<Item>,
  item: Item,
): void {
  if (invocation.canSend()) outboxOf(invocation).add(invocation, kind as Kind<Waiting>, item);
}

export function countLoss(
  { ingest }: Invocation,
  reason: DeliveryReason,
  type: string,
  count = 1,
): void {
  if (ingest && count) countDrop(ingest, reason, type, count);
}

/** @internal */
export class Outbox {
  invocation: Invocation;
  #buffers = new Map<Kind<Waiting>, Buffer>();
  #awaited?: Invocation;
  /** Early envelopes go one at a time, so that an error never waits for a connection. */
  #lane?: Promise<unknown>;
  #isEarly = false;
  #isForced = false;

  constructor(invocation: Invocation) {
    this.invocation = invocation;
    invocation.state.buffer = this;
    watchStreams();
  }

  get maxBytes(): number {
    const { fallback, handoff } = this.invocation.options;
    return fallback || handoff ? MAX_CARRIED_BYTES : MAX_BYTES;
  }

  /** `from` is the invocation whose end the item waits for. Roots have room in a full buffer. */
  add(from: Invocation, kind: Kind<Waiting>, item: Waiting, isRoot = false): void {
    const known = this.#buffers.get(kind);
    // But only for as many again, since a loop may end roots for ever.
    const isEssential = isRoot && (known?.items.length ?? 0) < 2 * kind.maxItems;
    const isFull =
      known && (known.items.length >= kind.maxItems || known.size + item.size > this.maxBytes);
    const isDue = isFull || (known && now() - known.since >= MAX_AGE_MS);
    const hasLeft = isDue && !isEssential && this.sendEarly(kind);
    if (isFull && !hasLeft && !isEssential) {
      warn("Spans, logs or metrics were dropped: an invocation has more than it may send");
      countLoss(this.invocation, "buffer_overflow", kind.type);
      // What came last before an error tells most about it.
      if (!this.#isHeldBack(kind) || kind.leavesRoom) return;
      known.size -= known.items.shift()?.size ?? 0;
    }
    const buffer = this.#buffers.get(kind) ?? { items: [], size: 0, since: now() };
    this.#buffers.set(kind, buffer);
    buffer.items.push(item);
    buffer.size += item.size;
    this.#awaitEnd(from);
  }

  /** What waits for the options, or for an error's hooks, can leave only after those. */
  async flush(): Promise<true> {
    await this.invocation.ready;
    this.sendAll(true);
    await Promise.all(this.invocation.pending.keys());
    this.sendAll(true);
    await Promise.all(this.invocation.pending.keys());
    return true;
  }

  sendEarly(kind: Kind<Waiting>): boolean {
    return this.#send(kind, LAST_ENVELOPES + kind.leavesRoom);
  }

  post({ type, counts, eventId = "", pack }: Parcel): void {
    const { invocation } = this;
    const hasRoom = this.#isForced || this.#room() > 0;
    if (hasRoom) this.#cap().spent++;
    const turn = this.#isEarly ? this.#lane : undefined;
    const delivery = invocation.track({ eventId, type, counts }, async () => {
      if (!hasRoom) {
        warn("Spans, logs or metrics were dropped: an invocation has more than it may send");
        return dropped("queue_overflow");
      }
      const packed = await pack();
      if ("status" in packed) return packed;
      await turn;
      return send(invocation, packed, NEVER_RETRIED);
    });
    if (this.#isEarly) this.#lane = delivery;
  }

  #awaitEnd(from: Invocation): void {
    if (this.#awaited === from) return;
    this.#awaited = from;
    whenFinished(from, () => {
      if (this.#awaited === from) this.#awaited = undefined;
      this.sendAll(false);
    });
  }

  /** A forced send is never short of subrequests. */
  sendAll(isForced = false): void {
    const { ready } = this.invocation;
    if (ready) {
      this.invocation.keepAlive(ready.then(() => this.sendAll(isForced)));
      return;
    }
    this.#isForced = isForced;
    // The kind that may take several envelopes goes last.
    for (const kind of [...this.#buffers.keys()].sort((a, b) => a.leavesRoom - b.leavesRoom)) {
      this.#send(kind, 0);
    }
    this.#isForced = false;
  }

  /** Sends a kind's items if more than `reserve` subrequests are left, and says whether it did. */
  #send(kind: Kind<Waiting>, reserve: number): boolean {
    const buffer = this.#buffers.get(kind);
    if (!buffer || this.invocation.ready || this.#isHeldBack(kind)) return false;
    if (!this.#isForced && this.#room() <= reserve) {
      if (!reserve)
        warn("Spans, logs or metrics are waiting: an invocation has sent all that it may for now");
      return false;
    }
    this.#buffers.delete(kind);
    this.#isEarly = reserve > 0;
    try {
      // A hook that logs must not start another envelope.
      runInScope(muted(new Scope(this.invocation)), () => kind.send(buffer.items, this));
    } catch (error) {
      warn("Spans, logs or metrics were dropped", error);
      countLoss(this.invocation, "internal_sdk_error", kind.type, buffer.items.length);
    }
    return true;
  }

  #isHeldBack({ waitsForError }: Kind<Waiting>): boolean {
    const { invocation } = this;
    return waitsForError && !invocation.state.hasError && !!optionOf(invocation, "onlyOnError");
  }

  #room(): number {
    if (!this.invocation.isSingle) return Infinity;
    return roomIn(this.#cap(), MAX_ENVELOPES, REFILL);
  }

  #cap(): Cap {
    const { cap } = this.invocation;
    cap.ofSignals ??= newCap();
    return cap.ofSignals;
  }
}
