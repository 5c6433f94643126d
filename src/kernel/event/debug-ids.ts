import type { ThrownReader } from "./reader.js";
import type { DebugImage, Event } from "./types.js";

/** Injected code files its debug ID under a stack that it takes while its file loads. */
type DebugIdsByStack = Record<string, string>;
type Registries = { _sentryDebugIds?: DebugIdsByStack; _debugIds?: DebugIdsByStack };

/** One entry for each file of the application. */
const fileByStack: Record<string, string | undefined> = {};

/** Names the source map of each file in the event's frames. */
export function findDebugMeta(reader: ThrownReader, event: Event): Event["debug_meta"] {
  const { _sentryDebugIds, _debugIds } = globalThis as Registries;
  const ids: DebugIdsByStack = { ..._sentryDebugIds, ..._debugIds };
  const images: DebugImage[] = [];
  for (const stack in ids) {
    fileByStack[stack] ??= reader.parseStack(stack).at(-1)?.filename;
    const code_file = fileByStack[stack];
    const isInEvent = event.exception?.values?.some(({ stacktrace }) =>
      stacktrace?.frames?.some((frame) => frame.filename === code_file),
    );
    // A file's own ID is filed first. Later ones are those of libraries that were bundled into it.
    const isFirst = !images.some((image) => image.code_file === code_file);
    if (code_file && isInEvent && isFirst)
      images.push({ type: "sourcemap", code_file, debug_id: ids[stack] as string });
  }
  return images.length ? { images } : undefined;
}
