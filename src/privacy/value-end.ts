// Where a value ends in a text. One that never ends, as after a cut, runs to the text's end.

const CLOSERS: Record<string, string | undefined> = { "{": "}", "[": "]", "<": ">" };

/** What `pattern`, which must be sticky, matches at `position`. */
export function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? "";
}

/** The quote that opens at `position`, with its backslashes where JSON stands inside JSON. */
export function quoteAt(text: string, position: number): string {
  return matchAt(/\\{0,7}["'`]/y, text, position);
}

/** The position of the quote that closes a value which starts at `start`. */
export function endOfQuoted(text: string, start: number, quote: string): number {
  const ownBackslashes = quote.length - 1;
  let backslashes = 0;
  for (let position = start; position < text.length; position++) {
    const character = text[position];
    // Each escaped backslash before it adds twice as many as the quote has characters.
    const isClosing =
      character === quote.at(-1) && backslashes % (2 * quote.length) === ownBackslashes;
    if (isClosing) return position - ownBackslashes;
    backslashes = character === "\\" ? backslashes + 1 : 0;
  }
  return text.length;
}

/** The position after the bracket that closes the one at `start`, or `start` if there is none there. */
export function endOfBrackets(text: string, start: number): number {
  const opener = text.charAt(start);
  const closer = CLOSERS[opener];
  if (!closer) return start;
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    const quote = quoteAt(text, position);
    if (quote) position = endOfQuoted(text, position + quote.length, quote) + quote.length - 1;
    else if (text[position] === opener) depth++;
    else if (text[position] === closer) depth--;
    if (depth === 0) return position + 1;
  }
  return text.length;
}

/** The end of the lines after `start` that are indented further than its own, as in YAML. */
export function endOfBlock(text: string, start: number): number {
  const ownIndent = matchAt(/[ \t]*/y, text, text.lastIndexOf("\n", start - 1) + 1).length;
  let end = start;
  for (;;) {
    const line = matchAt(/\r?\n[ \t]+(?!at |[ \t]).*/y, text, end);
    if (line.length - line.trimStart().length <= ownIndent + line.indexOf("\n") + 1) return end;
    end += line.length;
  }
}
