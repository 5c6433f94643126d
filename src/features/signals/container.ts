import type { Invocation } from "../../kernel/invocation.js";
import type { Envelope } from "../../kernel/transport/types.js";
import { isThenable } from "../../support/read.js";
import { warn } from "../../support/warn.js";
import { scrubItem } from "./attributes.js";
import { countLoss, type Outbox } from "./outbox.js";

/** Scrubs an item and passes it through its hook. Returns nothing if the hook has dropped it. */
export function prepareItem<Item extends object>(
  invocation: Invocation,
  type: string,
  scrubbed: Item,
  hook: ((item: Item) => Item | null) | undefined,
): Item | undefined {
  if (!hook) return scrubbed;
  try {
    const edited = hook(scrubbed);
    if (!edited) {
      countLoss(invocation, "before_send", type);
      return;
    }
    if (typeof edited !== "object" || isThenable(edited)) {
      throw new TypeError("It must return the item at once, or null");
    }
    return scrubItem(edited, invocation.options);
  } catch (error) {
    warn(`A ${type} was dropped: its hook failed`, error);
    countLoss(invocation, "callback_error", type);
  }
}

/** Posts items as the one container of an envelope. */
export function postContainer(
  outbox: Outbox,
  type: string,
  content_type: string,
  items: object[],
  header: Envelope["header"] = {},
): void {
  if (!items.length) return;
  const itemHeader = { item_count: items.length, content_type };
  outbox.post({
    type,
    counts: { [type]: items.length },
    pack() {
      return { header, type, itemHeader, payload: JSON.stringify({ version: 2, items }) };
    },
  });
}
