/** Shortens a text that is scrubbed already. One lone surrogate makes Sentry refuse a whole item. */
export function cut(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 3).toWellFormed()}...` : text;
}

/** In UTF-8. */
export function byteLength(text: string): number {
  return /[^ -~]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}
