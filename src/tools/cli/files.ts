import { randomUUID } from "node:crypto";
import { chmodSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Decodes UTF-8, or the UTF-16 that a byte-order mark announces. The mark is dropped. */
export function decodeText(bytes: Uint8Array, { isStrict = true } = {}): string {
  const [first, second] = bytes;
  const encoding =
    first === 0xff && second === 0xfe
      ? "utf-16le"
      : first === 0xfe && second === 0xff
        ? "utf-16be"
        : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: isStrict }).decode(bytes);
  } catch {
    throw new Error(`it is not valid ${encoding.toUpperCase()}`);
  }
}

/** A reader sees the old file or the new one, never a part. The file keeps its mode. */
export function writeAtomically(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    writeFileSync(temporary, text);
    const mode = statSync(path, { throwIfNoEntry: false })?.mode;
    if (mode) chmodSync(temporary, mode);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
