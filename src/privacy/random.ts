// Tells what a machine has drawn by chance from what a person has named.

/** Letters and digits in turn, more consonants in a row than a word has, or the start of a UUID. */
const MIXED = /[a-z]\d+[a-z]+\d|\d[a-z]+\d+[a-z]|[^\W\d_aeiouy]{7}|\d{14}|[\da-f]{8}-[\da-f]{4}-/i;

/** Two capitals that start no syllable, or more letters of one case than a word has. */
const NO_WORDS =
  /(?:(?:[a-z\d][A-Z]|[A-Z]{2}(?=[a-z]))(?![a-z]{3}|[aeiouy]|d\b)[\w-]{0,12}){2}|[a-z]{21}|[A-Z]{21}/;

export function looksRandom(text: string): boolean {
  return MIXED.test(text) || NO_WORDS.test(text);
}
