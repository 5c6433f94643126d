// An item's way out: scrubbing, its hook, and the envelope that it shares with others.

import type { Invocation } from "../../kernel/invocation.js";
import { Scope } from "../../kernel/scope.js";
import type { DeliveryReason, Envelope, Sending, Tracked } from "../../kernel/transport/types.js";
import { countDrop } from "../../parts/transport/client-reports.js";
import { send } from "../../parts/transport/send.js";
import { type Fields, isThenable } from "../../support/read.js";
import { warn } from "../../support/warn.js";
import { runInScope, runningScope } from "../../wrapper/current.js";
import { muted } from "../integrations/listeners.js";
import { commonAttributes, jsonBytes, scrubItem } from "./attributes.js";
import type { Deliver, Kind, Waiting } from "./kind.js";
import { optionOf } from "./options.js";

/** These items have no ids, so a server might count them twice. */
const NEVER_RETRIED: Sending = { isRepeatable: false };

export function countLoss(
  { ingest }: Invocation,
  reason: DeliveryReason,
  type: string,
  count = 1,
): void {
  if (ingest && count) countDrop(ingest, reason, type, count);
}

/** A hook that logs must not start more work. */
export function quietly<Result>(invocation: Invocation, work: () => Result): Result {
  return runInScope(muted(new Scope(invocation, runningScope())), work);
}

/**
 * Runs an item's hook in the async context of the code that made the item. With no hook, scrubbing
 * waits until the item is sent. Returns false if the hook has dropped it.
 */
export function prepareInContext(invocation: Invocation, kind: Kind, item: Waiting): boolean {
  const prepareForHook = (): unknown =>
    optionOf(invocation, kind.hookName) &&
    quietly(invocation, () => prepare(invocation, kind, item));
  if (invocation.ready) invocation.ready.then(prepareForHook);
  else if (prepareForHook()) item.byteSize = Math.max(item.byteSize, jsonBytes(item.prepared));
  return item.prepared !== null;
}

function prepare(invocation: Invocation, kind: Kind, item: Waiting): object | null {
  if (item.prepared !== undefined) return item.prepared;
  try {
    item.prepared = kind.prepareItem(item, invocation);
    if (!item.prepared) countLoss(invocation, "before_send", kind.type);
  } catch (error) {
    item.prepared = null;
    warn(`A ${kind.type} was dropped: its hook failed`, error);
    countLoss(invocation, "callback_error", kind.type);
  }
  return item.prepared;
}

/** Passes a scrubbed item through its hook, and scrubs what that returns. It throws if the hook does. */
export function runHook<Item extends object>(
  scrubbed: Item,
  hook: ((item: Item) => Item | null) | undefined,
  { options }: Invocation,
): Item | null {
  if (!hook) return scrubbed;
  const edited = hook(scrubbed);
  if (!edited) return null;
  if (typeof edited !== "object" || isThenable(edited))
    throw new TypeError("It must return the item at once, or null");
  return scrubItem(edited, options);
}

/** Sends items as one envelope, after `turn`. The promise never rejects. */
export async function post(
  invocation: Invocation,
  kind: Kind,
  items: Waiting[],
  turn?: Promise<unknown>,
): Promise<unknown> {
  const kept = items.filter((item) => prepare(invocation, kind, item));
  if (!kept.length) return turn;
  const { type } = kind;
  const tracked: Tracked = { eventId: "", type, counts: { [type]: kept.length } };
  const sendNow: Deliver = (envelope) => send(invocation, envelope, NEVER_RETRIED);
  const deliver: Deliver = turn ? (envelope) => turn.then(() => sendNow(envelope)) : sendNow;
  return invocation.track(tracked, () => kind.packItems(kept, invocation, deliver, tracked));
}

/** Packs logs or metrics, which have no header of their own. */
export function packAs<Item>(
  type: string,
  format: string,
  toWire: (item: Item, common: Fields) => object,
): (items: Item[], invocation: Invocation, deliver: Deliver) => ReturnType<Deliver> {
  return (items, { options }, deliver) => {
    const common = commonAttributes(options);
    return deliver(
      containerOf(
        type,
        format,
        items.map((item) => toWire(item, common)),
      ),
    );
  };
}

/** For items that travel as the one container of an envelope. */
export function containerOf(
  type: string,
  format: string,
  items: object[],
  header: Envelope["header"] = {},
): Envelope {
  const itemHeader = {
    item_count: items.length,
    content_type: `application/vnd.sentry.items.${format}+json`,
  };
  return { header, type, itemHeader, payload: JSON.stringify({ version: 2, items }) };
}
