import { FILTERED } from "./filtered.js";

/** Run together or in a card's groups, and no part of a fraction, a phone number or an id. */
const CANDIDATE =
  /(?<![\w+]|_-|\d\.|[\da-f]{4}-)[2-6]\d{3}(?:\d{9,15}|(?:[ -]\d{4}){3}|[ -]\d{6}[ -]\d{4,5})\b/g;

/** Each network's first digits, and the lengths that it issues. */
const NETWORKS = [
  /^(?=4|62)(?:.{16}|.{19})$/, // Visa, UnionPay
  /^(?=5[1-5]|222[1-9]|22[3-9]|2[3-6]|27[01]|2720).{16}$/, // Mastercard
  /^3[47].{13}$/, // American Express
  /^(?=3(?:0[0-5]|[689]))(?:.{14}|.{16})$/, // Diners Club
  /^(?=35(?:2[89]|[3-8])|220[0-4]|50|5893|60|6304|64[4-9]|65|67[56]).{16}$/, // JCB, Mir, Maestro, Discover
];

export function scrubCards(text: string): string {
  // Visa's old 13 digits are far more often an id, unless the text speaks of a card.
  const takesOldVisa = /card|visa/i.test(text);
  return text.replace(CANDIDATE, (candidate) => {
    const digits = candidate.replace(/\D/g, "");
    const isIssued =
      NETWORKS.some((network) => network.test(digits)) ||
      (takesOldVisa && /^4\d{12}$/.test(digits));
    return isIssued && passesLuhn(digits) ? FILTERED : candidate;
  });
}

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (const [place, digit] of [...digits].reverse().entries()) {
    const weighted = Number(digit) * (place % 2 ? 2 : 1);
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return sum % 10 === 0;
}
