// What the outbox needs to know of spans, of logs and of metrics.

import type { Invocation } from "../../kernel/invocation.js";
import type { Envelope, Outcome, Tracked } from "../../kernel/transport/types.js";
import type { SignalOptions } from "../../wrapper/signal-options.js";

/** Where not all can be sent, the lowest give way first. */
export const ORDINARY = 0;
export const ERROR_LOG_OR_ROOT = 1;
export const INVOCATION_ROOT = 2;

/** @internal */
export interface Waiting<Prepared extends object = object> {
  /** About the bytes that it will take in an envelope. */
  byteSize: number;
  importance: number;
  /** Scrubbed, and edited by its hook. It is `null` if the hook has dropped it. */
  prepared?: Prepared | null;
}

/** @internal */
export interface Kind<Item extends Waiting = Waiting> {
  /** The type of its envelope item. */
  type: string;
  /** In one envelope. */
  maxItems: number;
  /** Whether `onlyOnError` holds it back. */
  waitsForError: boolean;
  hookName: keyof SignalOptions;
  prepareItem(item: Item, invocation: Invocation): NonNullable<Item["prepared"]> | null;
  /** Only items of one group may share an envelope. */
  groupOf?(item: Item): unknown;
  /** Whether the item has a reason of its own to wait. */
  isHeld?(item: Item, isBufferFull?: boolean): boolean;
  /** Takes prepared items, at least one. It corrects `tracked` if the envelope is of another type. */
  packItems(
    items: Item[],
    invocation: Invocation,
    tracked: Tracked,
  ): Envelope | Promise<Envelope | Outcome>;
}
