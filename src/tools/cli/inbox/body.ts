import type { IncomingMessage } from "node:http";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";

/** A request that is refused, with the status to refuse it with. */
export class Refusal extends Error {
  status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const DECODERS = new Map([
  ["gzip", gunzipSync],
  ["deflate", inflateSync],
  ["br", brotliDecompressSync],
]);

/** Reads and decodes a body that takes at most `maxBytes`, both as sent and inflated. */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The rest of a large body is read and let go, so that its sender gets to see the answer.
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= maxBytes) chunks.push(chunk);
  }
  if (size > maxBytes) throw new Refusal(413, `the body is larger than ${maxBytes} bytes`);
  return inflate(Buffer.concat(chunks), request.headers["content-encoding"], maxBytes);
}

export function inflate(bytes: Buffer, encoding: string | undefined, maxBytes: number): Buffer {
  if (!encoding || encoding === "identity") return bytes;
  const decode = DECODERS.get(encoding.toLowerCase());
  if (!decode) throw new Refusal(415, `the encoding "${encoding}" is not supported`);
  try {
    return decode(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    throw isTooLarge ? new Refusal(413, `the body inflates to more than ${maxBytes} bytes`) : error;
  }
}
