import { newCap, roomIn } from "../../kernel/cap.js";
import type { Invocation } from "../../kernel/invocation.js";
import type { DeliveryReason } from "../../kernel/transport/types.js";
import { shared } from "../../support/shared.js";
import { warn } from "../../support/warn.js";
import { maxEnvelopeBytes } from "./cap.js";
import { INVOCATION_ROOT, type Kind, type Waiting } from "./kind.js";
import { optionOf } from "./options.js";
import { countLoss, post } from "./sending.js";

const BUFFER_BYTES = 2_000_000;

/** Of all that waits, or is on its way, in an isolate. */
const ISOLATE_BYTES = 16_000_000;

/** A host may kill an invocation, which then never gives its bytes back. So they lapse in a minute. */
const LAPSING_BYTES = ISOLATE_BYTES / 12;

const isolate = /* @__PURE__ */ shared("signals.cap", newCap);

type Choice = (item: Waiting) => unknown;

/**
 * The items of one kind that wait in one outbox, the oldest first. It decides which stay.
 * @internal
 */
export class Buffer {
  declare readonly invocation: Invocation;
  declare readonly ofKind: Kind;
  waiting: Waiting[] = [];
  byteSize = 0;
  /** The number of its last envelope in the outbox. */
  lastTurn = 0;

  constructor(invocation: Invocation, kind: Kind) {
    this.invocation = invocation;
    this.ofKind = kind;
  }

  awaitsError(): boolean | undefined {
    const { invocation } = this;
    return (
      this.ofKind.waitsForError &&
      !invocation.partState.hasError &&
      optionOf(invocation, "onlyOnError")
    );
  }

  /** Whether one envelope is too small for the items, with `added` among them. */
  isOver(added?: Waiting): boolean {
    return (
      this.waiting.length + (added ? 1 : 0) > this.ofKind.maxItems ||
      this.byteSize + (added?.byteSize ?? 0) > maxEnvelopeBytes(this.invocation)
    );
  }

  /** Where there is no room, the item takes the place of one that matters less, or is dropped. */
  admit(item: Waiting): void {
    const awaitsError = this.awaitsError();
    // What came last before an error tells most about it, so then an equal gives way too.
    const givesWay = ({ importance }: Waiting): boolean =>
      importance < item.importance || (importance === item.importance && !!awaitsError);
    while (item.byteSize > this.room() || (awaitsError && this.isOver(item))) {
      const lesser = (item.importance || awaitsError) && this.waiting.find(givesWay);
      if (lesser) this.drop((each) => each === lesser);
      else if (item.importance === INVOCATION_ROOT) break;
      else {
        this.countDropped([item]);
        return;
      }
    }
    this.waiting.push(item);
    this.byteSize += item.byteSize;
    isolate.spent += item.byteSize;
  }

  /** The item that matters most, among those that may leave. */
  findLead(isFull?: boolean): Waiting | undefined {
    let lead: Waiting | undefined;
    for (const item of this.awaitsError() ? [] : this.waiting) {
      if (item.importance > (lead?.importance ?? -1) && !this.ofKind.isHeld?.(item, isFull))
        lead = item;
    }
    return lead;
  }

  /** Sends one envelope from the group of `lead`. If not all fit, it takes those that matter most. */
  sendItems(lead: Waiting, turn?: Promise<unknown>): Promise<unknown> {
    const { invocation, ofKind } = this;
    if (this.isOver()) this.waiting.sort((a, b) => b.importance - a.importance);
    let count = 0;
    let bytes = 0;
    const items = this.takeOut((item) => {
      if (ofKind.groupOf?.(item) !== ofKind.groupOf?.(lead)) return false;
      bytes += item.byteSize;
      return ++count === 1 || (count <= ofKind.maxItems && bytes <= maxEnvelopeBytes(invocation));
    });
    const sentBytes = bytesOf(items);
    return post(invocation, ofKind, items, turn).then(() => release(sentBytes));
  }

  /** Drops what has found no room, and at the end what waits for an error or a decision in vain. */
  dropRest(hasEnded: boolean): void {
    const { isHeld } = this.ofKind;
    const awaitsError = this.awaitsError();
    if (hasEnded) this.drop((item) => awaitsError || isHeld?.(item, true), "sample_rate");
    this.drop((item) => !awaitsError && !isHeld?.(item));
  }

  drop(isLost: Choice, reason?: DeliveryReason): void {
    if (!this.waiting.length) return;
    const items = this.takeOut(isLost);
    release(bytesOf(items));
    this.countDropped(items, reason);
  }

  private takeOut(isTaken: Choice): Waiting[] {
    const taken: Waiting[] = [];
    this.waiting = this.waiting.filter((item) => !(isTaken(item) && taken.push(item)));
    this.byteSize -= bytesOf(taken);
    return taken;
  }

  private room(): number {
    return Math.min(BUFFER_BYTES - this.byteSize, roomIn(isolate, ISOLATE_BYTES, LAPSING_BYTES));
  }

  /** What a hook has dropped is counted already. */
  private countDropped(items: Waiting[], reason?: DeliveryReason): void {
    const count = items.filter((item) => item.prepared !== null).length;
    countLoss(this.invocation, reason ?? "buffer_overflow", this.ofKind.type, count);
    if (count && !reason && !this.awaitsError())
      warn(
        "Spans, logs or metrics were dropped: an invocation has used up maxSignalEnvelopes or its buffer",
      );
  }
}

function release(bytes: number): void {
  isolate.spent = Math.max(isolate.spent - bytes, 0);
}

function bytesOf(items: Waiting[]): number {
  return items.reduce((sum, item) => sum + item.byteSize, 0);
}
