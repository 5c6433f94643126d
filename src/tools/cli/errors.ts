/** The command line is wrong, so the usage follows the message. */
export class UsageError extends Error {}

/** An error's message with those of its causes, where `fetch` keeps the useful part. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const message = error.message || (error as NodeJS.ErrnoException).code || error.name;
  return error.cause ? `${message}: ${messageOf(error.cause)}` : message;
}
