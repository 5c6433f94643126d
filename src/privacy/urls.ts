import { FILTERED } from "./filtered.js";

/** A URL after its scheme, up to the next one. */
const AFTER_SCHEME = /:\/\/(?:(?!:\/\/)[^\s"<>])*/g;
const USER_AND_COLON = /^[^/:?#',[]*:/;
const HOST_AND_PORT = /^[^:]*:\d{1,5}(?![\w@%])/;
/** A password may have an at sign too, so the one that counts has a real host after it. */
const BEFORE_HOST =
  /@(?=(?:[\w-]{1,63}\.[\w.-]{1,200}|localhost|[\w-]{1,63}(?=:\d))(?::\d+)?(?:[/?#',]|$))/;
/** No port is this long, so this is a password whose at sign a cut has taken. */
const CUT_PASSWORD_LENGTH = 200;

/** Replaces the user and the password in `scheme://user:password@host`. */
export function scrubUrlCredentials(text: string): string {
  return text.replace(AFTER_SCHEME, (match, position) => {
    const rest = match.slice("://".length);
    const isWeb = /(?:http|ws)s?$/i.test(text.slice(Math.max(position - 5, 0), position));
    const end = endOfCredentials(rest, isWeb);
    return end > 0 && !rest.startsWith("git@") ? `://${FILTERED}${rest.slice(end)}` : match;
  });
}

function endOfCredentials(rest: string, isWeb: boolean): number {
  const hasPort = HOST_AND_PORT.test(rest);
  // On the web, a path may have an at sign. A database's password may start with digits.
  if (!USER_AND_COLON.test(rest) || (hasPort && isWeb)) {
    return (/^[^/?#',]*/.exec(rest)?.[0] ?? "").lastIndexOf("@");
  }
  const end = rest.search(BEFORE_HOST);
  if (end >= 0) return end;
  const isCut = !hasPort && !rest.includes("@") && rest.length > CUT_PASSWORD_LENGTH;
  return isCut ? rest.length : rest.lastIndexOf("@");
}

/** Scrubs each percent-encoded part of a text as what it stands for, and encodes that as it was. */
export function scrubEncoded(text: string, scrub: (decoded: string) => string): string {
  return text.replace(/[^\s&=?#"]+/g, (part) => {
    const escapes = new Map<string, string>();
    const decoded = part.replace(/%([0-7][\da-f])/gi, (written, hex) => {
      const character = String.fromCharCode(Number.parseInt(hex, 16));
      escapes.set(character, written);
      return character;
    });
    const scrubbed = escapes.size ? scrub(decoded) : decoded;
    if (scrubbed === decoded) return part;
    const encode = (kept: string): string =>
      kept.replace(/[^a-z\d]/gi, (each) => escapes.get(each) ?? each);
    return scrubbed.split(FILTERED).map(encode).join(FILTERED);
  });
}
