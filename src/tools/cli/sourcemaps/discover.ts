import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf, UsageError } from "../errors.js";
import { decodeText } from "../files.js";
import { printWarning } from "../output.js";
import { parseSourceMap, type SourceMap } from "./source-map.js";
import { validateMap } from "./validate.js";
import { isNew, listFiles } from "./walk.js";

export interface BuiltFile {
  /** The script's path from the build folder, with forward slashes. */
  name: string;
  path: string;
  /** Absent where the script was removed and only its map is left. */
  code?: string;
  mapPath: string;
  map: SourceMap;
}

export type BuiltScript = BuiltFile & { code: string };

const SCRIPT = /\.[cm]?js$/;
const MAP_COMMENT =
  /(?:^|[\s;})])\/[/*][#@] ?sourceMappingURL=([^\r\n"'`]+?)[ \t]*(?:\*\/[ \t]*)?$/gm;

/**
 * Finds the source maps in these folders, and those of these scripts. It reads them all first, so a
 * bad one stops the command early.
 */
export function discover(paths: string[]): BuiltFile[] {
  if (!paths.length) throw new UsageError("a path or --dir is required");
  const seen = new Set<string>();
  const found = paths.flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    const full = resolve(path);
    if (stats?.isDirectory()) return pairUp(full, listFiles(full, seen).sort());
    const script = full.replace(/\.map$/, "");
    if (!stats || !SCRIPT.test(script)) throw new Error(`${path} is not a folder or a script`);
    const file = existsSync(script) ? script : full;
    return isNew(file, seen) ? pairUp(dirname(file), [file]) : [];
  });
  if (!found.length) {
    throw new Error(`no source maps in ${paths.join(", ")}: turn them on in the build`);
  }
  return found;
}

/** Leaves out, with a warning, the maps whose script is gone. */
export function withScripts(files: BuiltFile[]): BuiltScript[] {
  return files.filter((file): file is BuiltScript => {
    if (file.code === undefined) printWarning(`${file.name}.map is skipped: its script is missing`);
    return file.code !== undefined;
  });
}

function pairUp(root: string, paths: string[]): BuiltFile[] {
  const nameOf = (path: string): string => relative(root, path).split(sep).join("/");
  const found: BuiltFile[] = [];
  const add = (path: string, mapPath: string, code?: string): void => {
    const map = readAs("a source map", nameOf(mapPath), () =>
      parseSourceMap(readFileSync(mapPath), validateMap),
    );
    found.push({ name: nameOf(path), path, code, mapPath, map });
  };
  for (const path of paths.filter((each) => SCRIPT.test(each))) {
    const bytes = readAs("a script", nameOf(path), () => readFileSync(path));
    // Only a script that has a map is rewritten, so only that one need be valid text.
    const url = [...decodeText(bytes, { isStrict: false }).matchAll(MAP_COMMENT)].at(-1)?.[1];
    const mapPath = findMap(path, url);
    if (mapPath)
      add(
        path,
        mapPath,
        readAs("a script", nameOf(path), () => decodeText(bytes)),
      );
    else if (url?.startsWith("data:"))
      printWarning(`${nameOf(path)} has an inline source map: build with external maps`);
    else printWarning(`${nameOf(path)} has no source map`);
  }
  const claimed = new Set(found.map((file) => realpathSync(file.mapPath)));
  for (const mapPath of paths.filter((each) => each.endsWith(".map"))) {
    const path = mapPath.slice(0, -".map".length);
    const isOrphan = SCRIPT.test(path) && !existsSync(path) && !claimed.has(realpathSync(mapPath));
    if (isOrphan) add(path, mapPath);
  }
  return found;
}

/** A linked script's map may stand beside the link, or beside the file. */
function findMap(script: string, url?: string): string | undefined {
  return [script, realpathSync(script)]
    .flatMap((path) => [
      url && toPath(url, path),
      url && resolve(dirname(path), url),
      `${path}.map`,
    ])
    .find((path) => path && existsSync(path) && statSync(path).isFile());
}

/** Nothing for an inline or a remote map. */
function toPath(url: string, script: string): string | undefined {
  try {
    return fileURLToPath(new URL(url, pathToFileURL(script)));
  } catch {
    return undefined;
  }
}

function readAs<Result>(kind: string, name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new Error(`${name} cannot be read as ${kind}: ${messageOf(error)}`);
  }
}
