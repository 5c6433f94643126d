// The time and chance, read so that nobody takes it for the application's own reading. Next.js
// wraps the usual functions, and fails a prerender that calls them.

let seenClock: unknown;
let isSeenClockWrapped = false;

/** A function's name is slow to read, so it is read again only when the function has changed. */
function isWatched(): boolean {
  if (seenClock !== Date.now) {
    seenClock = Date.now;
    isSeenClockWrapped = Date.now.name === "bound now";
  }
  return isSeenClockWrapped;
}

/** Unix milliseconds. */
export function now(): number {
  return isWatched() ? Math.floor(performance.timeOrigin + performance.now()) : Date.now();
}

/** From 0 up to 1. */
export function random(): number {
  return isWatched() ? Number.parseInt(uuid(), 16) / 2 ** 32 : Math.random();
}

export function uuid(): string {
  const source: typeof crypto = isWatched() ? Object.getPrototypeOf(crypto) : crypto;
  return source.randomUUID.call(crypto);
}
