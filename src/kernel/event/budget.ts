// What both copies of an event keep to.

export const DEFAULT_MAX_BYTES = 96 * 1024;

/** Left for what is added after the copy: the id, the SDK's name and the truncation tag. */
export const WIRE_BYTES = 512;

/** How many levels are kept of the user's data, and of Sentry's own structures. */
export const DEFAULT_DEPTH = 5;
export const PROTOCOL_DEPTH = 8;

export const MAX_STRING_LENGTH = 8192;

// What JSON spends at most. Counting high keeps a budget without serializing anything.
export const SCALAR_BYTES = 26;
export const ENTRY_BYTES = 6;

/** A character may take six bytes, so a string cut by this always leaves room for what follows. */
export const BYTES_PER_CHARACTER = 8;

/** With less room than this, strings would be cut to nothing, so no further entry is begun. */
export const LEAST_USEFUL_BYTES = 256;

/** For a value that stands in a title or a line of text. */
export const SUMMARY_BYTES = 4096;
export const SUMMARY_DEPTH = 2;

// A breadcrumb's snapshot.
export const MAX_BREADCRUMB_FIELDS = 24;
export const MAX_BREADCRUMB_TEXT_LENGTH = 1024;
export const NESTED_BYTES = 1536;
export const NESTED_DEPTH = 2;

/** Marks an event from which something was left out to make it fit. */
export const TRUNCATED = { "kinglet.truncated": "true" };
