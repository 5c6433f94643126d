import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TraceMap } from "@jridgewell/trace-mapping";
import { remember } from "../../../support/remember.js";
import { writeAtomically } from "../files.js";
import { debugIdOf, parseSourceMap, type SourceMap } from "../sourcemaps/source-map.js";

export interface ParsedMap {
  tracer: TraceMap;
  debugId?: string;
}

export interface MapName {
  project: string;
  release?: string;
  /** The script's base name and `.map`. */
  name: string;
}

const PARSED_MAPS = 32;

/** No project can have this name, because a leading dot is escaped. */
const BY_DEBUG_ID = ".debug-ids";

/** The inbox's folder. Later releases must keep reading this layout. */
export class MapStore {
  #dir: string;
  /** From the least to the most recently used. */
  #parsed = new Map<string, ParsedMap>();

  constructor(dir: string) {
    this.#dir = dir;
  }

  save(map: SourceMap, { project, release, name }: MapName, debugId = debugIdOf(map)): void {
    const paths = [
      release && this.#path(project, release, name),
      debugId && this.#pathOfDebugId(debugId),
    ];
    for (const path of paths) {
      if (!path) continue;
      writeAtomically(path, JSON.stringify(map));
      this.#parsed.delete(path);
    }
  }

  byDebugId(debugId: string): ParsedMap | undefined {
    return this.#load(this.#pathOfDebugId(debugId));
  }

  byName({ project, release, name }: Required<MapName>): ParsedMap | undefined {
    // A bundle names its project by slug and an event by number, and nothing here links the two.
    const slugs = existsSync(this.#dir)
      ? readdirSync(this.#dir).filter((entry) => !/^(\d+$|\.)/.test(entry))
      : [];
    for (const folder of [escapeName(project), ...slugs]) {
      const map = this.#load(join(this.#dir, folder, escapeName(release), escapeName(name)));
      if (map) return map;
    }
    return undefined;
  }

  #load(path: string): ParsedMap | undefined {
    let parsed = this.#parsed.get(path);
    if (!parsed) {
      if (!existsSync(path)) return;
      const map = parseSourceMap(readFileSync(path));
      parsed = { tracer: new TraceMap(map), debugId: debugIdOf(map) };
    }
    this.#parsed.delete(path);
    return remember(this.#parsed, path, parsed, PARSED_MAPS);
  }

  #path(...names: string[]): string {
    return join(this.#dir, ...names.map(escapeName));
  }

  #pathOfDebugId(debugId: string): string {
    return join(this.#dir, BY_DEBUG_ID, escapeName(`${debugId}.map`.toLowerCase()));
  }
}

/** Makes one path segment of any name, so that no upload can leave the folder. */
function escapeName(name: string): string {
  return name.replace(
    /^\.|[\p{Cc}/\\:*?"<>|%]/gu,
    (unsafe) => `%${unsafe.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}
