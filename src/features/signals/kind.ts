// What the outbox needs to know of spans, of logs and of metrics.

import type { Invocation } from "../../kernel/invocation.js";
import type { Envelope, Outcome, Tracked } from "../../kernel/transport/types.js";
import type { SignalOptions } from "../../wrapper/signal-options.js";

// Where not all can be sent, the least important give way first. A half counts only within one
// kind: each root takes an envelope, so those of a busy socket would leave none for its logs.
export const ORDINARY = 0;
export const FURTHER_ROOT = 0.5;
export const ERROR_LOG = 1;
export const FATAL_LOG = 1.5;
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
  /**
   * Takes prepared items, at least one, and gives their envelope to `deliver`: at once unless a hook
   * runs, since a process that is exiting waits for no promise. It may correct `tracked`.
   */
  packItems(
    items: Item[],
    invocation: Invocation,
    deliver: Deliver,
    tracked: Tracked,
  ): Promise<Outcome>;
}

export type Deliver = (envelope: Envelope) => Promise<Outcome>;
