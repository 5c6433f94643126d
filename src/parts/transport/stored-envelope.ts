// An envelope on its way through a Queue or a tail channel. Messages outlive the release that
// wrote them, so every later release must still read version 1.

import type { Attachment } from "../../kernel/event/types.js";
import type { Envelope, Tracked } from "../../kernel/transport/types.js";
import { warn } from "../../support/warn.js";

/** 1.1 adds `itemHeader`. Only a message that has one says so, and older readers leave it waiting. */
export const FORMAT_VERSION = 1.1;

export interface StoredEnvelope {
  version: 1 | typeof FORMAT_VERSION;
  /** Epoch milliseconds. */
  storedAt: number;
  header: Envelope["header"];
  type: string;
  itemHeader?: Envelope["itemHeader"];
  /** UTF-8 bytes, because one wide character would double a string's size in a structured clone. */
  payload: Uint8Array;
  attachments: (Attachment & { data: Uint8Array })[];
}

/** Field names and framing. The clone format spends less than this. */
const OVERHEAD_BYTES = 256;

/** Returns the stored form and its size. Attachments that would take it past `room` stay behind. */
export function store(
  { header, type, itemHeader, payload, attachments = [] }: Envelope,
  room: number,
): [StoredEnvelope, bytes: number] {
  const stored: StoredEnvelope = {
    version: 1,
    storedAt: Date.now(),
    header,
    type,
    payload: toBytes(payload),
    attachments: [],
  };
  if (itemHeader) Object.assign(stored, { version: FORMAT_VERSION, itemHeader });
  let bytes = stored.payload.length + sizeOfFields(header);
  for (const { data, filename, contentType, attachmentType } of attachments) {
    const fields = { filename, contentType, attachmentType };
    const copy = toBytes(data);
    const size = copy.length + sizeOfFields(fields);
    if (bytes + size > room) {
      warn("An attachment was dropped: it does not fit in the message with its event");
      continue;
    }
    stored.attachments.push({ ...fields, data: copy });
    bytes += size;
  }
  if (bytes > room)
    throw new RangeError(`The envelope takes ${bytes} bytes, and there is room for ${room}`);
  return [stored, bytes];
}

/** Reads a stored envelope, or returns nothing if the message is none. */
export function restore(message: unknown): Envelope | undefined {
  const { version, header, type, itemHeader, payload, attachments } = {
    ...(message as Partial<StoredEnvelope>),
  };
  const isStored =
    (version === 1 || version === FORMAT_VERSION) &&
    header &&
    type &&
    /^\w+$/.test(type) &&
    ArrayBuffer.isView(payload);
  if (!isStored || !Array.isArray(attachments)) return;
  return {
    // Only these two: a `dsn` here would choose the project on some servers.
    header: { event_id: header.event_id, trace: header.trace },
    type,
    itemHeader,
    payload: new TextDecoder().decode(payload),
    attachments,
  };
}

export function isSignal({ type, itemHeader }: Envelope): boolean {
  return !!itemHeader || type === "transaction";
}

export function trackedOf(envelope: Envelope): Tracked {
  const { header, type, itemHeader } = envelope;
  const counts = isSignal(envelope) ? { [type]: itemHeader?.item_count ?? 1 } : undefined;
  return { eventId: header.event_id ?? "", type, counts };
}

/** Always a copy: cloning a view would take its whole buffer along. */
function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : new Uint8Array(data);
}

function sizeOfFields(fields: object): number {
  return OVERHEAD_BYTES + 2 * JSON.stringify(fields).length;
}
