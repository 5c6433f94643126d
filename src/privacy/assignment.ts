import { isHeaderName } from "./names.js";

/** A name and its separator, found in a text. @internal */
export interface Assignment {
  text: string;
  name: string;
  nameStart: number;
  separator: string;
  /** Where the value starts. */
  start: number;
}

/** The few characters before the name. */
export function before({ text, nameStart }: Assignment): string {
  return text.slice(Math.max(nameStart - 12, 0), nameStart);
}

export function isSpace(separator: string): boolean {
  return /^[ \t]+(?:is )?$/.test(separator);
}

export function isInQuery(assignment: Assignment): boolean {
  return assignment.separator === "=" && /(?:[?&#]|&amp;)$/.test(before(assignment));
}

export function isPassword({ name }: Assignment): boolean {
  return /pass|pwd/i.test(name);
}

export function isHeaderLine({ name, separator }: Assignment): boolean {
  return separator.trim() === ":" && (isHeaderName(name) || /cookie$|authorization$/i.test(name));
}
