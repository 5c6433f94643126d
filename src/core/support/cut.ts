/** Shortens a text that is scrubbed already. One lone surrogate makes Sentry refuse a whole item. */
export function cut(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 3).toWellFormed()}...` : text;
}

/** In UTF-8. */
export function byteLength(text: string): number {
  return /[^ -~]/.test(text) ? countBytes(text) : text.length;
}

/** A TextEncoder would allocate the bytes too. */
function countBytes(text: string): number {
  let bytes = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const isSurrogate = code >= 0xd800 && code <= 0xdfff;
    if (code >= 0x80) bytes += code < 0x800 || isSurrogate ? 1 : 2;
  }
  return bytes;
}
