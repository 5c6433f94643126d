import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { messageOf, UsageError } from "../errors.js";
import { decodeText } from "../files.js";
import { printWarning } from "../output.js";
import { parseSourceMap, type SourceMap } from "./source-map.js";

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
const MAP_COMMENT = /(?:^|[\s;])\/\/[#@] sourceMappingURL=([^\s"'`]+)[ \t]*$/gm;

/** Finds the source maps of a build. It reads them all first, so a bad one stops the command early. */
export function discover(dir: string | undefined): BuiltFile[] {
  if (!dir) throw new UsageError("--dir is required");
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`${dir} is not a folder`);
  const root = resolve(dir);
  const paths = listFiles(root).sort();
  const nameOf = (path: string): string => relative(root, path).split(sep).join("/");

  const found: BuiltFile[] = [];
  const add = (path: string, mapPath: string, code?: string): void => {
    const map = readAs("a source map", nameOf(mapPath), () =>
      parseSourceMap(readFileSync(mapPath)),
    );
    found.push({ name: nameOf(path), path, code, mapPath, map });
  };
  for (const path of paths.filter((each) => SCRIPT.test(each))) {
    const code = readAs("a script", nameOf(path), () => decodeText(readFileSync(path)));
    const url = [...code.matchAll(MAP_COMMENT)].at(-1)?.[1];
    const mapPath = [url && toPath(url, path), `${path}.map`].find(
      (each) => each && existsSync(each),
    );
    if (mapPath) add(path, mapPath, code);
    else if (url?.startsWith("data:"))
      printWarning(`${nameOf(path)} has an inline source map: build with external maps`);
    else printWarning(`${nameOf(path)} has no source map`);
  }
  const claimed = new Set(found.map((file) => file.mapPath));
  for (const mapPath of paths.filter((each) => each.endsWith(".map") && !claimed.has(each))) {
    const path = mapPath.slice(0, -".map".length);
    if (SCRIPT.test(path) && !existsSync(path)) add(path, mapPath);
  }
  if (!found.length) throw new Error(`no source maps in ${dir}: turn them on in the build`);
  return found;
}

/** Leaves out, with a warning, the maps whose script is gone. */
export function withScripts(files: BuiltFile[]): BuiltScript[] {
  return files.filter((file): file is BuiltScript => {
    if (file.code === undefined) printWarning(`${file.name}.map is skipped: its script is missing`);
    return file.code !== undefined;
  });
}

function listFiles(dir: string): string[] {
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const path = join(dir, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : listFiles(path);
    return entry.isFile() ? [path] : [];
  });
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
