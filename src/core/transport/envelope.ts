import type { Attachment } from "../event/types.js";
import { now } from "../support/clock.js";
import type { Drops } from "./ingest.js";
import type { Envelope } from "./types.js";

export const ENVELOPE_CONTENT_TYPE = "application/x-sentry-envelope";

/** Writes an envelope for the wire. `dsn` is for a tunnel, which has no other way to learn it. */
export function serializeEnvelope(
  { header, type, itemHeader, payload, attachments }: Envelope,
  drops?: Drops,
  dsn?: string,
): string | Blob {
  const head = JSON.stringify({ ...header, sent_at: new Date(now()).toISOString(), dsn });
  const item = `${head}\n${JSON.stringify({ type, ...itemHeader })}\n${payload}`;
  const text = drops ? item + clientReport(drops) : item;
  return attachments?.length ? withAttachments(text, attachments) : text;
}

function clientReport(drops: Drops): string {
  const discarded_events = Object.entries(drops).map(([key, quantity]) => {
    const [reason, category] = key.split(":");
    return { reason, category, quantity };
  });
  return `\n{"type":"client_report"}\n${JSON.stringify({ discarded_events })}`;
}

function withAttachments(text: string, attachments: Attachment[]): Blob {
  const parts = attachments.flatMap(({ data, filename, contentType, attachmentType }) => {
    const bytes = new Blob([data as string]);
    const fileHeader = JSON.stringify({
      type: "attachment",
      length: bytes.size,
      filename,
      content_type: contentType,
      attachment_type: attachmentType,
    });
    return [`\n${fileHeader}\n`, bytes];
  });
  return new Blob([text, ...parts]);
}
