// What both stack parsers know of a frame.

export const MAX_FRAMES = 50;
export const MAX_STACK_LENGTH = 16_384;
export const MAX_CACHED_STACKS = 64;

/** Either "name (place)" or a bare place. A built-in's place has no line and column. */
export const CALL = /^\s+at (?:async )?(?:(.*?) \((?=.*\)$))?(.*?)(?::(\d+):(\d+))?\)?$/;

export const NOT_IN_APP =
  /^(?:node|cloudflare|ext|bun|internal)[:-]|^(?:native|unknown|<.*|)$|node_modules/;
/** A module's name as workerd may print it: `index.js`, `lib/a.js` or `./worker.mjs`. */
const BARE_NAME = /^(?:\.\/)?(\w[^:]*)$/;

/** By release, Sentry finds the uploaded `~/index.js` for `/index.js`, but not for `index.js`. */
export function withLeadingSlash(printed: string): string {
  return printed.replace(BARE_NAME, "/$1");
}
