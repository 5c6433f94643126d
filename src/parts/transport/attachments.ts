import type { Attachment } from "../../kernel/event/types.js";
import type { Ingest } from "../../kernel/transport/ingest.js";
import { warn } from "../../support/warn.js";
import { limitedForMs } from "./categories.js";
import { countDrop } from "./client-reports.js";

const MAX_ATTACHMENT_BYTES = 1024 * 1024;

export function fitAttachments(attachments: Attachment[]): Attachment[] {
  let room = MAX_ATTACHMENT_BYTES;
  return attachments.filter((attachment) => {
    const size = attachment?.data?.length ?? Infinity;
    const fits = size <= room;
    if (fits) room -= size;
    else warn("An attachment was dropped: it is no string or Uint8Array, or is over 1 MiB");
    return fits;
  });
}

/** The attachments as an envelope's items, unless a rate limit holds them back. */
export function attachmentItems(ingest: Ingest, attachments: Attachment[]): BlobPart[] {
  if (limitedForMs(ingest, "attachment") > 0) {
    warn("Attachments were dropped: ingest has set a rate limit on them");
    countDrop(ingest, "ratelimit_backoff", "attachment", attachments.length);
    return [];
  }
  return attachments.flatMap(({ data, filename, contentType, attachmentType }) => {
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
}
