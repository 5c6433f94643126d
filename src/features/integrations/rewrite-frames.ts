import type { StackFrame } from "../../kernel/event/types.js";
import { sourceFiles } from "../../parts/event/stack.js";
import type { Integration } from "../../parts/options.js";

export interface RewriteFramesOptions {
  /** Removed from the start of each file name. Without it, only the base name stays. */
  root?: string;
  /** Put before each file name. Default `app:///`. */
  prefix?: string;
  /** Rewrites each frame, in place of `root` and `prefix`. */
  iteratee?: (frame: StackFrame) => StackFrame;
}

/** Renames the files in stack frames, and in the debug IDs that point to them. */
export function rewriteFramesIntegration(options: RewriteFramesOptions = {}): Integration {
  const { iteratee = (frame) => renameFile(frame, options) } = options;
  return {
    name: "RewriteFrames",
    processEvent(event) {
      const renamed = new Map<string | undefined, string | undefined>();
      for (const { stacktrace } of event.exception?.values ?? []) {
        if (!stacktrace) continue;
        stacktrace.frames = stacktrace.frames?.map((frame) => {
          const before = frame.filename;
          // The slash that Kinglet adds is for those who rewrite nothing.
          const printed = printedNameOf(before);
          const isAlike = frame.abs_path === before;
          const after = iteratee({
            ...frame,
            filename: printed,
            abs_path: isAlike ? printed : frame.abs_path,
          });
          renamed.set(before, after.filename);
          // Servers differ in which of the two they match a source map by.
          return after.abs_path === printed ? { ...after, abs_path: after.filename } : after;
        });
      }
      for (const image of event.debug_meta?.images ?? []) {
        image.code_file = renamed.get(image.code_file) ?? image.code_file;
      }
      return event;
    },
  };
}

function printedNameOf(filename: string | undefined): string | undefined {
  const known = [...sourceFiles].findLast(
    ([printed, { name }]) => name === filename && printed !== name,
  );
  return known?.[0] ?? filename;
}

function renameFile(
  frame: StackFrame,
  { root, prefix = "app:///" }: RewriteFramesOptions,
): StackFrame {
  const path = frame.filename?.replace(/^file:\/\//, "").replaceAll("\\", "/");
  // A built-in has no position, and the runtime's own modules have a scheme.
  if (!path || !frame.lineno || /^[\w-]{2,}:/.test(path)) return frame;
  const start = root ? (path.startsWith(root) ? root.length : 0) : path.lastIndexOf("/");
  return { ...frame, filename: prefix + path.slice(Math.max(start, 0)).replace(/^\//, "") };
}
