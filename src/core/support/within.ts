/** Timers fire at once when given more than a signed 32-bit integer. */
const LONGEST_TIMER_MS = 2e9;

/** However long synchronous work blocks the isolate, it uses up only one of these. */
const WAITING_STEPS = 20;

/**
 * Settles like `work`, or with `undefined` after `ms`; without `work` it is a plain pause.
 * The timer never outlives the wait, since a pending timer keeps a Durable Object awake.
 */
export function within<Result>(
  ms: number,
  work?: Promise<Result>,
  letsProcessIdle = false,
): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.min(ms, LONGEST_TIMER_MS));
    if (letsProcessIdle) (timer as { unref?(): void }).unref?.();
    work?.then(resolve, reject).then(() => clearTimeout(timer));
  });
}

/** Like `within`, but it counts only time in which I/O could go on. */
export async function withinWaiting<Result extends object>(
  ms: number,
  work: Promise<Result>,
): Promise<Result | undefined> {
  for (let step = 0; step < WAITING_STEPS; step++) {
    const result = await within(ms / WAITING_STEPS, work);
    if (result) return result;
  }
}
