// An envelope on its way through a Queue or a tail channel. Messages outlive the release that
// wrote them, so every later release must still read version 1.

import type { Attachment } from "../../core/event/types.js";
import { warn } from "../../core/support/warn.js";
import type { Envelope } from "../../core/transport/types.js";

export const FORMAT_VERSION = 1;

export interface StoredEnvelope {
  version: typeof FORMAT_VERSION;
  /** Epoch milliseconds. */
  storedAt: number;
  header: Envelope["header"];
  type: string;
  /** UTF-8 bytes, because one wide character would double a string's size in a structured clone. */
  payload: Uint8Array;
  attachments: (Attachment & { data: Uint8Array })[];
}

/** Field names and framing. The clone format spends less than this. */
const OVERHEAD_BYTES = 256;

/** Returns the stored form and its size. Attachments that would take it past `room` stay behind. */
export function store(
  { header, type, payload, attachments = [] }: Envelope,
  room: number,
): [StoredEnvelope, bytes: number] {
  const stored: StoredEnvelope = {
    version: FORMAT_VERSION,
    storedAt: Date.now(),
    header,
    type,
    payload: toBytes(payload),
    attachments: [],
  };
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
  const { version, header, type, payload, attachments } = {
    ...(message as Partial<StoredEnvelope>),
  };
  const isStored =
    version === FORMAT_VERSION &&
    header &&
    type &&
    /^\w+$/.test(type) &&
    ArrayBuffer.isView(payload);
  if (!isStored || !Array.isArray(attachments)) return;
  return {
    // Only these two: a `dsn` here would choose the project on some servers.
    header: { event_id: header.event_id, trace: header.trace },
    type,
    payload: new TextDecoder().decode(payload),
    attachments,
  };
}

/** Always a copy: cloning a view would take its whole buffer along. */
function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : new Uint8Array(data);
}

function sizeOfFields(fields: object): number {
  return OVERHEAD_BYTES + 2 * JSON.stringify(fields).length;
}
