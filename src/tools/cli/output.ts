// Everything that the command prints passes here, since much of it comes from events and servers.

/** Control characters, which start terminal escapes, and those that reorder a line. */
const UNSAFE = /(?!\n)[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const MAX_LINE_LENGTH = 300;

const secrets: string[] = [];

export function neverPrint(secret: string): void {
  secrets.push(secret);
}

export function hideSecrets(text: string): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, "[token]"), text);
}

export function print(text: string): void {
  console.log(printable(text));
}

export function printError(text: string): void {
  console.error(printable(text));
}

export function printWarning(text: string): void {
  printError(`warning: ${text}`);
}

export function count(quantity: number, noun: string): string {
  return `${quantity} ${noun}${quantity === 1 ? "" : "s"}`;
}

export function shorten(text: string): string {
  return text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}...` : text;
}

/** The escapes are JSON's, so a line of JSON stays one. */
function printable(text: string): string {
  return hideSecrets(text).replace(UNSAFE, (unsafe) =>
    unsafe === "\t" ? " " : `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
