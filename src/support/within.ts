/** Timers fire at once when given more than a signed 32-bit integer. */
const LONGEST_TIMER_MS = 2e9;

/**
 * A wait in this many steps counts only the time in which I/O could go on: however long synchronous
 * work blocks the isolate, it uses up one.
 */
export const WAITING_STEPS = 20;

type Timer = ReturnType<typeof setTimeout>;

/**
 * Settles like `work`, or with `undefined` after `ms`; without `work` it is a plain pause.
 * The timer never outlives the wait, since a pending timer keeps a Durable Object awake.
 */
export function within<Result>(
  ms: number,
  work?: Promise<Result>,
  steps = 1,
  setTimer: (callback: () => void, ms: number) => Timer = setTimeout,
): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    let stepsLeft = steps;
    let timer: Timer;
    const wait = (): void => {
      timer = setTimer(
        --stepsLeft ? wait : (resolve as () => void),
        Math.min(ms / steps, LONGEST_TIMER_MS),
      );
    };
    wait();
    work?.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
