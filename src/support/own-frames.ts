// In a bundle, Kinglet's frames have the application's file and minified names. So the two ends of
// each stretch of them get names that the stack parser knows, and it leaves the stretch out.

const ENTRY = "kinglet$entry";
const EXIT = "kinglet$exit";

function rename(target: object, name: string): void {
  if ((target as { name: string }).name !== name)
    Reflect.defineProperty(target, "name", { value: name });
}

/** Marks a function through which the application or the host enters, and which calls back. */
export function markEntry<Entry extends object>(entry: Entry): Entry {
  rename(entry, ENTRY);
  return entry;
}

/** Calls the application's own code. The frames from here down to the entry are Kinglet's. */
export function callApplication<Result>(
  callback: (...args: never[]) => Result,
  self?: unknown,
  args: unknown[] = [],
): Result {
  rename(callApplication, EXIT);
  return Reflect.apply(callback, self, args);
}

/** Takes the lines of a stack, the innermost first. */
export function withoutOwnFrames(lines: string[]): string[] {
  let isOwn = false;
  return lines.filter((line) => {
    const isEntry = line.includes(ENTRY);
    // Awaiting callers follow the synchronous ones, and start afresh.
    if (isEntry || line.includes("at async ")) isOwn = false;
    if (line.includes(EXIT)) isOwn = true;
    return !isOwn && !isEntry;
  });
}
