import type { Event } from "../../kernel/event/types.js";
import { FILTERED } from "../../privacy/filtered.js";
import { scrubText } from "../../privacy/text.js";
import { type Rules, rewriteItem } from "./rewrite.js";

/** A shorter start of a secret tells nothing, and would match ordinary text. */
const SHORTEST_FRAGMENT = 4;

/** A `beforeSend` hook that replaces these values wherever they appear. Unset ones are skipped. */
export function redactSecrets(values: (string | null | undefined)[]): (event: Event) => Event {
  return (event) => rewriteItem(event, { text: removerOf(values) });
}

export function removerOf(values: (string | null | undefined)[]): Rules["text"] {
  // Longest first, so that a secret which contains another goes as a whole.
  const spellings = values.flatMap(spellingsOf).sort((a, b) => b.length - a.length);
  return (text) => spellings.reduce(redactText, text);
}

function spellingsOf(value: string | null | undefined): string[] {
  const secret = typeof value === "string" ? value.trim().toWellFormed() : "";
  if (!secret) return [];
  const asQueryValue = `${new URLSearchParams({ v: secret })}`.slice("v=".length);
  const asJson = JSON.stringify(secret).slice(1, -1);
  // The default scrubbing has run, and may have replaced only a part of the secret.
  return [
    ...new Set([secret, encodeURIComponent(secret), asQueryValue, asJson, scrubText(secret)]),
  ];
}

function redactText(text: string, secret: string): string {
  const redacted = text.replaceAll(secret, FILTERED);
  if (!redacted.endsWith("...")) return redacted;
  // The text was cut, perhaps in the middle of the secret.
  const kept = redacted.slice(0, -"...".length);
  for (let length = Math.min(secret.length, kept.length); length >= SHORTEST_FRAGMENT; length--) {
    if (kept.endsWith(secret.slice(0, length))) return kept.slice(0, -length) + FILTERED;
  }
  return redacted;
}
